/* Simulated Meriam modules: what they answer, what they refuse, and how they behave. */
#include "tests/sim/host.h"

/* Little-endian floats. */
#define F0 "00000000"
#define F2 "00000040"
#define F10 "00002041"
#define F40 "00002042"
#define F50 "00004842"
#define F55 "00005C42"
#define F60 "00007042"
#define F100 "0000C842"

static const struct story stories[] = {
    /* Identity. */
    {"m330,serial=AB,stack-serial=C,firmware=2.5",
     {{"=020000", "00:0002430000000000000000000000414200000000000000000000"
                  "00000101322E350000000000F0F04000"},
      {"=020011", "00:000000000000" F0 F100 "*"},
      {"=020021", "00:03*"}}},
    {"m330,boot=on", {{"=020000", "00:0000*"}, {"=041000", "13:"}, {"=000000", "00:"}}},

    /* General and individual statuses. */
    {"m330,without=zero",
     {{"=090000", "10:"},
      {"=041700", "11:"},
      {"=040000", "11:"},
      {"=061000", "11:"},
      {"=020099", "12:"},
      {"=061103", "12:"},
      {"=042000", "00:03*"},
      {"=031100", "00:06*"},
      {"set msp:0x40 status 0xf0", ""},
      {"=020000", "F0:"}}},
    {"m330,p1=700",
     {{"=041000", "00:00*"},
      {"set msp:0x40 p1 710", ""},
      {"=041000", "00:20*"},
      {"set msp:0x40 p1 830", ""},
      {"=041000", "00:21*"},
      {"set msp:0x40 p1.status 0x14", ""},
      {"=041000", "00:14*"},
      {"freeze all", ""},
      {"set msp:0x40 p1.status 0", ""},
      {"=041000", "00:00*"},
      {"get msp:0x40 p1.reading", "6410"},
      {"get msp:0x40 p1.min", "6409"},
      {"get msp:0x40 temperature.max", "6441"}}},

    /* Peaks, and several channels at once. */
    {"m330,sensors=2,p1=50,p2=2,p1.unit=25,p2.unit=25,p1.range=100",
     {{"set msp:0x40 p1 10", ""},
      {"set msp:0x40 p1 100", ""},
      {"=041300", "00:00020300" F100 F10 F100 "FFFF"},
      {"=041100", "00:00020300" F100},
      {"=041200", "00:00020300" F100 F100 F100},
      {"=043000", "00:00020300" F100 "00020300" F2},
      {"set msp:0x40 groups first", ""},
      {"=043000", "00:00020300" F100},
      {"set msp:0x40 groups none", ""},
      {"=043000", "11:"},
      {"changes msp:0x40", "peaks p1"}}},
    {"evi:0x40", {{"=043000", "00:00*0000A04000*00004041"}, {"=03110000", "00:0101*"}}},

    /* Reading a unit's data changes nothing. */
    {"m330",
     {{"=03120019", "00:0019*6B506100*"},
      {"=03120022", "00:0121*"},
      {"=03110022", "00:0100*"},
      {"=03100000", "00:0000*50534900*0000803F"},
      {"=03110019", "00:0019*"},
      {"changes msp:0x40", "set-unit p1 34 refused; set-unit p1 25"}}},

    /* Zero, restore and reset. */
    {"m330,restart-time=1h",
     {{"=061000", "00:41"},
      {"set msp:0x40 p1 3", ""},
      {"=061000", "00:00"},
      {"get msp:0x40 p1.reading", "0"},
      {"=061100", "00:00"},
      {"get msp:0x40 p1.reading", "3"},
      {"set msp:0x40 p1.refusal 0x40", ""},
      {"=061000", "00:40"},
      {"=000000", "00:"},
      {"=020000", "silence"},
      {"changes msp:0x40", "zero p1 refused; zero p1; restore p1 0; zero p1 refused; reset"}}},

    /* A whole field recalibration takes the sensor's error out. */
    {"m330,p1.unit=25,p1.range=100,p1.error=1,p1=0",
     {{"=061300 0001", "00:000000010103" F0 "000020C1" F10 F2},
      {"=061400 00010103" F0, "00:00*"},
      {"=061500 00010103", "00:000000010203" F50 F40 F60 F2},
      {"set msp:0x40 p1 50", ""},
      {"=061400 00010203" F55, "00:430000010203" F50 "*"},
      {"=061400 00010203" F50, "00:00*"},
      {"=061500 00010203", "00:00*"},
      {"set msp:0x40 p1 100", ""},
      {"=061400 00010303" F100, "00:00*"},
      {"=061600 00010101", "00:000000010101"},
      {"get msp:0x40 p1.reading", "100"},
      {"=061700 00000100", "00:000000000100"},
      {"get msp:0x40 p1.reading", "101"}}},
    {"m330,p1.unit=25,p1.range=100",
     {{"=061500 00010103", "00:46*"},
      {"=061300 0001", "00:00*"},
      {"=061500 00010103", "00:46*"},
      {"=061400 00010103" F50, "00:42*"},
      {"=061600 00010101", "00:46*"},
      {"get msp:0x40 p1.recal", "performing"},
      {"forget all", ""},
      {"=061600 00010000", "00:00*"},
      {"=061700 00000000", "00:000000000000"},
      {"get msp:0x40 p1.recal", "idle"},
      {"changes msp:0x40", "recal-abort p1"}}},

    /* Viewing moves a point, until the points are restored. */
    {"m330,p1.unit=25,p1.range=100",
     {{"=061300 0000", "00:00*"},
      {"=061400 00000103" F2, "00:00*"},
      {"=061600 00000100", "00:00*"},
      {"=061300 0000", "00:000000000103" F2 "*"},
      {"=061600 00000000", "00:00*"},
      {"=061101", "00:00"},
      {"=061300 0000", "00:000000000103" F0 "*"}}},
};

START_TEST(a_module_follows_its_story)
{
    play(&stories[_i]);
}
END_TEST

/* Pascals in one unit, from NIST Special Publication 811. */
static const struct {
    int unit;
    double pascals;
} factors[] = {
    {0, 6894.757}, {2, 249.082},  {3, 248.84},    {5, 2988.98},   {11, 98.0638},
    {16, 3386.38}, {18, 1333.22}, {20, 133.3224}, {21, 98066.5},  {22, 9.80665},
    {23, 1},       {27, 1e5},     {29, 101325},   {31, 47.88026}, {32, 6894.757},
};

START_TEST(a_reading_is_in_the_channels_unit)
{
    struct sim_line *const line = sim_start("--detached m330,p1=100");

    for (size_t i = 0; i < sizeof factors / sizeof factors[0]; i++) {
        sim_do(line, "set msp:0x40 p1.unit %d", factors[i].unit);
        ck_assert_double_eq_tol(float_at(ask_msp(line, 0x40, "041000"), 4) * factors[i].pascals,
                                1e5, 2);
    }
    sim_do(line, "set msp:0x40 temperature.unit 0");
    ck_assert_double_eq_tol(float_at(ask_msp(line, 0x40, "048000"), 4), 82.4, 1e-4);
    sim_stop(line);
}
END_TEST

START_TEST(a_stack_is_reached_through_its_communication_module)
{
    struct sim_line *const line = sim_start("--detached m1500 m1500:0x30,epi=0x2a,evi=0x41");

    sim_do(line, "freeze all");
    ck_assert_double_eq(float_at(ask_msp(line, 0x3041, "042000"), 4), 966520);
    ck_assert_str_eq(ask_msp(line, 0x40, "041000"), "silence");
    ck_assert_str_eq(ask_msp(line, 0x3040, "041000"), "silence");
    ck_assert_str_eq(ask_msp(line, 0x28F0, "020000"), "silence");
    ck_assert_str_eq(ask_msp(line, 0x2828, "041000"), "10:");
    ASSERT_CONTAINS(ask_msp(line, 0x30, "020000"), "30F02800");
    sim_do(line, "mute msp:0x28");
    ck_assert_str_eq(ask_msp(line, 0x2840, "041000"), "silence");
    sim_do(line, "remove msp:0x28");
    sim_do(line, "replace msp:48.240.42 m1500:0x30");
    ck_assert_str_eq(sim_do(line, "devices"), "msp:0x30.0xf0.0x28 msp:0x30.0xf0.0x40");
    sim_stop(line);
}
END_TEST

START_TEST(a_suppressed_response_is_not_sent)
{
    struct sim_line *const line = sim_start("--detached m330");
    const struct msp_frame reset = {MSP_COMMAND, 3, 0x40, .status = MSP_SUPPRESS_RESPONSE};
    uint8_t bytes[MSP_FRAME_MAX];
    const size_t size = msp_encode(&reset, bytes, sizeof bytes);

    ck_assert_uint_eq(sim_line_exchange(line, bytes, size, bytes, sizeof bytes), 0);
    ck_assert_str_eq(sim_do(line, "count msp:0x40 reboots"), "1");
    sim_stop(line);
}
END_TEST

START_TEST(commands_without_a_pause_are_counted)
{
    struct sim_line *const line = sim_start("--detached m330");

    ask_msp(line, 0x40, "041000");
    ck_assert_str_eq(sim_do(line, "count msp:0x40 early"), "0");

    /* On a loaded machine any one of these may be held up for 5 ms, but not all. */
    for (int i = 0; i < 1000; i++)
        ask_msp(line, 0x40, "041000");
    ck_assert_double_gt(sim_number(line, "count msp:0x40 early"), 0);
    sim_stop(line);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, a_module_follows_its_story, stories);
    tcase_add_test(tests, a_reading_is_in_the_channels_unit);
    tcase_add_test(tests, a_stack_is_reached_through_its_communication_module);
    tcase_add_test(tests, a_suppressed_response_is_not_sent);
    tcase_add_test(tests, commands_without_a_pause_are_counted);
}
