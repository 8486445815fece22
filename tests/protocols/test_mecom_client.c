/* MeCom's commands on a bus: what goes out, and which answers are taken. */
#include "lib/base/text.h"
#include "lib/bus/bus.h"
#include "lib/bus/connection.h"
#include "protocols/mecom/parameter.h"
#include "tests/support/bench.h"

#include <math.h>

static const struct mecom_parameter target = {3000, 1, MECOM_FLOAT32};

static struct turn turn;
static char sent[1024];

static void record(const sensorhal_bus *bus, sensorhal_trace_kind kind, const char *text,
                   void *user)
{
    (void)bus;
    (void)user;
    if (kind == SENSORHAL_TRACE_SENT)
        text_append(sent, sizeof sent, "%s ", text);
}

static void start(const char *words, uint8_t address, uint16_t sequence)
{
    bench_start(words);
    sensorhal_bus_set_trace(bench.bus, record, NULL);
    bench.bus->request_number = sequence;
    turn_init(&turn, bench.bus, PRIORITY_READ, &bench.error);
    turn_address(&turn, address, "it");
    ASSERT_OK(turn_connect(&turn));
}

static sensorhal_status read_integer(uint16_t id, uint8_t instance, int32_t *value)
{
    uint64_t bits = 0;
    const sensorhal_status status =
        mecom_read(&turn, (struct mecom_parameter){id, instance, MECOM_INT32}, &bits);

    *value = (int32_t)(uint32_t)bits;
    return status;
}

START_TEST(requests_are_the_vendors_examples)
{
    char name[41];
    int32_t number;
    uint64_t bits;

    start("tec:2,model=1089,serial=112", 0, 0x15AA);
    ASSERT_OK(mecom_identify(&turn, name, sizeof name));
    ck_assert_str_eq(name, "8065-TEC SW G01");
    ASSERT_OK(read_integer(100, 1, &number));
    ck_assert_int_eq(number, 1089);
    ASSERT_OK(read_integer(102, 1, &number));
    ck_assert_int_eq(number, 112);
    bench.bus->request_number = 0x15B0;
    ck_assert(mecom_from_number(MECOM_FLOAT32, 21.75, &bits));
    ASSERT_OK(mecom_write(&turn, target, bits, EFFECT_REPEATABLE));
    bench.bus->request_number = 0xBDE2;
    ASSERT_OK(mecom_reset(&turn));
    ck_assert_str_eq(sent, "#0015AA?IF62AE #0015AB?VR0064018000 #0015AC?VR0066018125 "
                           "#0015B0VS0BB80141AE0000C482 #00BDE2RS9780 ");
}

START_TEST(a_retry_keeps_its_number)
{
    int32_t number;

    start("tec:2", 0, 0x15AB);
    SIM("fault lose count=1");
    bench_expect_silence();
    ASSERT_OK(read_integer(100, 1, &number));
    ASSERT_CONTAINS(sent, "#0015AB?VR0064018000 #0015AB?VR0064018000 ");
}

START_TEST(the_number_wraps_around)
{
    int32_t number;

    start("tec:2", 2, 0xFFFF);
    ASSERT_OK(read_integer(100, 1, &number));
    ASSERT_OK(read_integer(100, 1, &number));
    ASSERT_CONTAINS(sent, "#02FFFF?VR");
    ASSERT_CONTAINS(sent, "#020000?VR");
}

START_TEST(the_first_number_is_random)
{
    uint16_t differences = 0;

    bench_start("tec:2");
    for (int i = 0; i < 4; i++) {
        sensorhal_bus *other;

        ASSERT_OK(bus_create(&(struct bus_setup){.port = "/nonexistent"}, &other, &bench.error));
        differences |= other->request_number ^ bench.bus->request_number;
        sensorhal_bus_close(other);
    }
    ck_assert_uint_ne(differences, 0);
}

static const struct {
    int code;
    sensorhal_status status;
    const char *words;
} refusals[] = {
    {1, SENSORHAL_E_UNSUPPORTED, "no such command"},
    {2, SENSORHAL_E_BUSY, "stayed busy"},
    {3, SENSORHAL_E_REFUSED, "communication"},
    {4, SENSORHAL_E_REFUSED, "malformed"},
    {5, SENSORHAL_E_NOT_FOUND, "no such parameter"},
    {6, SENSORHAL_E_READ_ONLY, "read-only"},
    {7, SENSORHAL_E_RANGE, "out of range"},
    {8, SENSORHAL_E_NOT_FOUND, "instance"},
    {9, SENSORHAL_E_REFUSED, "failure"},
    {130, SENSORHAL_E_REFUSED, "error 130"},
};

START_TEST(an_error_answer_is_put_in_words)
{
    start("tec:2", 2, 1);
    SIM("fault refuse code=%d", refusals[_i].code);
    ASSERT_FAILS(mecom_write(&turn, target, 0, EFFECT_ONCE), refusals[_i].status,
                 refusals[_i].words);
    ck_assert_int_eq(bench.error.device_code, refusals[_i].code);
}

START_TEST(a_busy_device_is_asked_again)
{
    start("tec:2", 2, 1);
    SIM("fault busy count=2");
    ASSERT_OK(mecom_save(&turn));
    ck_assert_str_eq(SIM("changes mecom:2"), "SP");
}

START_TEST(a_refusal_after_a_lost_answer_leaves_the_outcome_unknown)
{
    start("tec:2", 2, 1);
    SIM("fault lose count=1");
    SIM("fault refuse code=9");
    bench_expect_silence();
    ASSERT_FAILS(mecom_write(&turn, target, 0, EFFECT_REPEATABLE), SENSORHAL_E_UNCONFIRMED,
                 "outcome is unknown");
}

START_TEST(a_reset_is_never_repeated)
{
    start("tec:2", 2, 1);
    SIM("fault lose count=1");
    bench_expect_silence();
    ASSERT_FAILS(mecom_reset(&turn), SENSORHAL_E_UNCONFIRMED, "outcome is unknown");
    ck_assert_ptr_eq(strchr(sent, '#'), strrchr(sent, '#'));
}

static const struct {
    const char *fault;
    sensorhal_status status;
} wrong_answers[] = {
    {"short", SENSORHAL_E_PROTOCOL},     {"long", SENSORHAL_E_PROTOCOL},
    {"mismatch", SENSORHAL_E_NO_ANSWER}, {"stranger", SENSORHAL_E_NO_ANSWER},
    {"corrupt", SENSORHAL_E_NO_ANSWER},  {"truncate", SENSORHAL_E_NO_ANSWER},
};

START_TEST(a_wrong_answer_is_no_value)
{
    uint64_t bits;

    start("tec:2", 2, 1);
    ASSERT_OK(mecom_read(&turn, target, &bits));
    SIM("fault %s", wrong_answers[_i].fault);
    if (wrong_answers[_i].status == SENSORHAL_E_NO_ANSWER)
        bench_expect_silence();
    ASSERT_FAILS(mecom_read(&turn, target, &bits), wrong_answers[_i].status, "it");
}

static const char *const nuisances[] = {"echo on", "fault noise", "fault split", "fault duplicate"};

START_TEST(the_answer_is_found_among_other_bytes)
{
    int32_t number;

    start("tec:2,serial=112", 2, 1);
    SIM("%s", nuisances[_i]);
    for (int i = 0; i < 10; i++) {
        ASSERT_OK(read_integer(i % 2 ? 100 : 102, 1, &number));
        ck_assert_int_eq(number, i % 2 ? 1122 : 112);
    }
}

START_TEST(limits_come_from_either_command)
{
    struct mecom_meta meta;

    start(_i == 0 ? "tec:2" : "tec:2,without=?VM", 2, 1);
    ASSERT_OK(mecom_read_meta(&turn, target, &meta));
    ck_assert_int_eq(meta.type, MECOM_FLOAT32);
    ck_assert_uint_eq(meta.minimum, 0xC3888000); /* The specification's example for "?VL". */
    ck_assert_uint_eq(meta.maximum, 0x447A0000);
    ck_assert(meta.complete == (_i == 0));
}

static const struct {
    enum mecom_type type;
    double number;
    uint64_t bits;
} values[] = {
    {MECOM_FLOAT32, 25, 0x41C80000},          {MECOM_INT32, -1, 0xFFFFFFFF},
    {MECOM_INT32, -2147483648.0, 0x80000000}, {MECOM_DOUBLE64, -2, 0xC000000000000000},
    {MECOM_INT64, -2, 0xFFFFFFFFFFFFFFFE},    {MECOM_BYTE, 176, 0xB0},
};

START_TEST(values_convert_both_ways)
{
    uint64_t bits;

    ck_assert(mecom_from_number(values[_i].type, values[_i].number, &bits));
    ck_assert_uint_eq(bits, values[_i].bits);
    ck_assert_double_eq(mecom_to_number(values[_i].type, bits), values[_i].number);
}

START_TEST(a_number_that_does_not_fit_is_refused)
{
    uint64_t bits;

    ck_assert(!mecom_from_number(MECOM_FLOAT32, 1e39, &bits));
    ck_assert(!mecom_from_number(MECOM_FLOAT32, NAN, &bits));
    ck_assert(!mecom_from_number(MECOM_INT32, 2147483648.0, &bits));
    ck_assert(!mecom_from_number(MECOM_INT32, 1.5, &bits));
    ck_assert(!mecom_from_number(MECOM_INT64, 0x1p63, &bits));
    ck_assert(!mecom_from_number(MECOM_BYTE, -1, &bits));
}

void add_tests(TCase *tests)
{
    bench_use(tests);
    tcase_add_test(tests, requests_are_the_vendors_examples);
    tcase_add_test(tests, a_retry_keeps_its_number);
    tcase_add_test(tests, the_number_wraps_around);
    tcase_add_test(tests, the_first_number_is_random);
    ADD_TABLE_TEST(tests, an_error_answer_is_put_in_words, refusals);
    tcase_add_test(tests, a_busy_device_is_asked_again);
    tcase_add_test(tests, a_refusal_after_a_lost_answer_leaves_the_outcome_unknown);
    tcase_add_test(tests, a_reset_is_never_repeated);
    ADD_TABLE_TEST(tests, a_wrong_answer_is_no_value, wrong_answers);
    ADD_TABLE_TEST(tests, the_answer_is_found_among_other_bytes, nuisances);
    tcase_add_loop_test(tests, limits_come_from_either_command, 0, 2);
    ADD_TABLE_TEST(tests, values_convert_both_ways, values);
    tcase_add_test(tests, a_number_that_does_not_fit_is_refused);
}
