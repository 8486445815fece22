/* The Meerstetter drivers against the IDs of their documents, and old and odd devices. */
#include "lib/base/text.h"
#include "tests/support/bench.h"

/* An ID of 0 marks the end. A name's slot is its place in its list. */
struct expected {
    const char *name;
    const char *unit;
    int id;
};

static const struct expected tec_board[] = {{"temperature", "°C", 1063},
                                            {"supply", "V", 1060},
                                            {"state", "", 104},
                                            {"error", "", 105},
                                            {0}};
static const struct expected ldd_board[] = {{"temperature", "°C", 1065},
                                            {"supply", "V", 1060},
                                            {"state", "", 104},
                                            {"error", "", 105},
                                            {0}};
static const struct expected tec_measurements[] = {
    {"temperature", "°C", 1000}, {"sink_temperature", "°C", 1001},
    {"current", "A", 1020},      {"voltage", "V", 1021},
    {"stable", "", 1200},        {"ramp_temperature", "°C", 1011},
    {"output", "%", 1032},       {0}};
static const struct expected add_on_measurements[] = {
    {"temperature", "°C", 1000}, {"sink_temperature", "°C", 1001},
    {"current", "A", 1020},      {"voltage", "V", 1021},
    {"stable", "", 1050},        {"ramp_temperature", "°C", 1011},
    {"output", "%", 1032},       {0}};
static const struct expected tec_setpoints[] = {{"target", "°C", 3000},
                                                {"enable", "", 2010},
                                                {"ramp_rate", "°C/s", 3003},
                                                {"kp", "%/°C", 3010},
                                                {"ti", "s", 3011},
                                                {"td", "s", 3012},
                                                {"current_limit", "A", 2030},
                                                {"voltage_limit", "V", 2031},
                                                {"mode", "", 2000},
                                                {"fixed_current", "A", 2020},
                                                {"fixed_voltage", "V", 2021},
                                                {"external_temperature", "°C", 52200},
                                                {0}};
static const struct expected add_on_setpoints[] = {{"target", "°C", 4000},
                                                   {"enable", "", 2000},
                                                   {"ramp_rate", "°C/s", 4003},
                                                   {"kp", "%/°C", 4010},
                                                   {"ti", "s", 4011},
                                                   {"td", "s", 4012},
                                                   {"current_limit", "A", 2030},
                                                   {"voltage_limit", "V", 2031},
                                                   {"mode", "", 2010},
                                                   {"fixed_current", "A", 2020},
                                                   {"fixed_voltage", "V", 2021},
                                                   {0}};
static const struct expected laser_measurements[] = {
    {"current", "A", 1100},     {"voltage", "V", 1101},      {"power", "W", 1600},
    {"photodiode", "mA", 1501}, {"ramp_current", "A", 1402}, {0}};
static const struct expected laser_setpoints[] = {
    {"target", "A", 2102},        {"enable", "", 2100},
    {"slope_limit", "A/s", 2113}, {"current_limit", "A", 2122},
    {"power_target", "W", 3101},  {"source", "", 2101},
    {"supply_enable", "", 2130},  {0}};
static const struct expected none[] = {{0}};

static const struct channel_case {
    const char *device;
    const char *name;
    int number;
    int instance;
    const struct expected *measurements;
    const struct expected *setpoints;
} channels[] = {
    {"tec:2", "board", 0, 1, tec_board, none},
    {"tec:2", "tec1", 1, 1, tec_measurements, tec_setpoints},
    {"tec:2,model=1167,channels=4,2040=3", "tec4", 4, 4, tec_measurements, tec_setpoints},
    {"tec:2,without=?VX,without=?VM", "tec2", 2, 2, tec_measurements, tec_setpoints},
    {"ldd:2", "board", 0, 1, ldd_board, none},
    {"ldd:2", "laser", 5, 1, laser_measurements, laser_setpoints},
    {"ldd-tec:2", "tec1", 1, 1, add_on_measurements, add_on_setpoints},
};

static size_t check_points(sensorhal_device *device, const struct channel_case *channel,
                           const struct expected *points, sensorhal_point first)
{
    size_t slot = 0;

    for (; points[slot].id != 0; slot++) {
        sensorhal_point_info info;
        char name[64];
        char change[64];

        text_format(name, sizeof name, "%s.%s", channel->name, points[slot].name);
        ck_assert(sensorhal_device_point_info(device, first + (int)slot, &info));
        ck_assert_str_eq(info.name, name);
        ck_assert_str_eq(info.unit, points[slot].unit);

        const int mark = 100 + (int)slot;
        SIM("set mecom:2 %d:%d %d", points[slot].id, channel->instance, mark);
        ck_assert_double_eq(value_of(device, name), mark);
        if (!SENSORHAL_IS_SETPOINT(first))
            continue;
        ASSERT_OK(sensorhal_device_set(device, name, 1, &bench.error));
        text_format(change, sizeof change, "%d:%d=1", points[slot].id, channel->instance);
        ck_assert_str_eq(SIM("changes mecom:2 clear"), change);
    }
    return slot;
}

START_TEST(each_point_is_its_documents_parameter)
{
    const struct channel_case *const channel = &channels[_i];
    char pattern[32];

    bench_start(channel->device);
    SIM("freeze mecom:2");

    sensorhal_device *const device = bench_open("mecom:2");
    const size_t count =
        check_points(device, channel, channel->measurements,
                     SENSORHAL_MEASUREMENT(channel->number, 0)) +
        check_points(device, channel, channel->setpoints, SENSORHAL_SETPOINT(channel->number, 0));
    text_format(pattern, sizeof pattern, "%s.*", channel->name);
    ck_assert_uint_eq(sensorhal_device_list_points(device, pattern, NULL, 0), count);
}

static const struct {
    const char *device;
    const char *driver;
    const char *model;
    size_t points;
    size_t uncertain;
} models[] = {
    {"tec:2", "tec", "TEC-1122", 4 + 2 * 19, 0},
    {"tec:2,model=1167,channels=4,2040=3", "tec", "TEC-1167", 4 + 4 * 19, 0},
    {"tec:2,model=1161,channels=2", "tec", "TEC-1161", 4 + 2 * 19, 0},
    {"tec-old:2", "tec", "TEC-1091", 4 + 19, 0},
    {"tec:2,without=1001,without=1060", "tec", "TEC-1122", 3 + 2 * 18, 0},
    {"ldd:2", "ldd1321", "LDD-1321", 4 + 12, 0},
    {"ldd-tec:2", "ldd1321", "LDD-1321", 4 + 12 + 18, 0},
    {"rmm:2", "rmm1182", "RMM-1182", 2 + 4 * 2 + 4, 4},
    {"ldd-130x:2", "ldd130x", "LDD-1303", 4 + 9 + 2 * 2, 4},
    {"ldd-130x:2,model=1301,firmware=2.21", "ldd130x", "LDD-1301", 4 + 9 + 2 * 2, 4},
    {"ldd-112x:2", "ldd112x", "LDD-1121", 4 + 8, 0},
    {"ldd-112x:2,model=1124,identity=0000", "ldd112x", "LDD-1124", 4 + 8, 0},
    {"ldd-112x:2,model=1122", "generic", "LDD-1122", 2, 0},
    {"ldd-112x:2,model=1137", "generic", "LDD-1137", 2, 0},
    {"ldd-112x:2,model=1303", "generic", "LDD-1303", 2, 0},
    {"rmm:2,model=1183", "generic", "RMM-1183", 2, 0},
};

START_TEST(the_driver_follows_from_what_the_device_says)
{
    sensorhal_point points[SENSORHAL_POINTS];
    sensorhal_sample samples[SENSORHAL_POINTS];
    sensorhal_identity identity;
    size_t uncertain = 0;

    bench_start(models[_i].device);
    SIM("freeze mecom:2");

    sensorhal_device *const device = bench_open("mecom:2");
    const size_t count = sensorhal_device_list_points(device, NULL, points, SENSORHAL_POINTS);
    sensorhal_device_get_identity(device, &identity);
    ck_assert_str_eq(identity.driver, models[_i].driver);
    ck_assert_str_eq(identity.model, models[_i].model);
    ck_assert_uint_eq(count, models[_i].points);
    ASSERT_OK(sensorhal_device_read(device, points, count, samples, &bench.error));
    for (size_t i = 0; i < count; i++) {
        uncertain += samples[i].quality == SENSORHAL_UNCERTAIN;
        ck_assert(samples[i].quality == SENSORHAL_GOOD ||
                  samples[i].quality == SENSORHAL_UNCERTAIN);
    }
    ck_assert_uint_eq(uncertain, models[_i].uncertain);
    ck_assert_str_eq(SIM("changes all"), "");

    /* What probing writes into a rig file must pin this very device. */
    ASSERT_OK(sensorhal_device_connect(
        bench_create((struct device_setup){
            .address = "mecom:2", .model = identity.model, .serial = identity.serial}),
        &bench.error));
}

START_TEST(all_points_take_one_request)
{
    sensorhal_point points[SENSORHAL_POINTS];
    sensorhal_sample samples[SENSORHAL_POINTS];

    bench_start("tec:2");

    sensorhal_device *const device = bench_open("mecom:2");
    SIM("forget all");
    ASSERT_OK(sensorhal_device_read(
        device, points, sensorhal_device_list_points(device, NULL, points, SENSORHAL_POINTS),
        samples, &bench.error));
    ck_assert_double_eq(SIM_NUMBER("count mecom:2 requests"), 1);
}

START_TEST(a_parameter_that_fails_spoils_only_its_own_point)
{
    const sensorhal_point points[] = {SENSORHAL_MEASUREMENT(1, 0), SENSORHAL_MEASUREMENT(1, 1)};
    sensorhal_sample samples[2];

    bench_start("tec:2");

    sensorhal_device *const device = bench_open("mecom:2");
    SIM("set mecom:2 without 1001");
    for (int round = 0; round < 2; round++) {
        SIM("forget all");
        ASSERT_OK(sensorhal_device_read(device, points, 2, samples, &bench.error));
        ck_assert_int_eq(samples[0].quality, SENSORHAL_GOOD);
        ck_assert_int_eq(samples[1].quality, SENSORHAL_BAD);
    }
    ck_assert_double_eq(SIM_NUMBER("count mecom:2 requests"), 2);
}

START_TEST(modes_mean_the_same_on_old_firmware)
{
    bench_start("tec-old:2,2000=1");

    sensorhal_device *const device = bench_open("mecom:2");
    ck_assert_str_eq(sensorhal_device_label(device, point_named(device, "tec1.mode"),
                                            value_of(device, "tec1.mode")),
                     "live");
    ASSERT_OK(sensorhal_device_set(device, "tec1.mode", 1, &bench.error));
    ck_assert_str_eq(SIM("changes mecom:2"), "2000:1=2");
    ck_assert_double_eq(value_of(device, "tec1.mode"), 1);
}

START_TEST(a_hardware_enable_has_one_number_on_every_channel)
{
    bench_start("ldd-tec:2,2000=2,2100=3");

    sensorhal_device *const device = bench_open("mecom:2");
    ck_assert_double_eq(value_of(device, "tec1.enable"), 3);
    ck_assert_double_eq(value_of(device, "laser.enable"), 3);
}

START_TEST(the_same_value_again_does_not_wear_old_flash)
{
    bench_start(_i == 0 ? "tec-old:2" : "tec-old:2,rounding=on");

    sensorhal_device *const device = bench_open("mecom:2");
    for (int scan = 0; scan < 3; scan++) {
        ASSERT_OK(sensorhal_device_set(device, "tec1.target", 30, &bench.error));
        ASSERT_OK(sensorhal_device_set(device, "tec1.enable", 1, &bench.error));
    }
    ck_assert_str_eq(SIM("changes mecom:2 clear"), "3000:1=30; 2010:1=1");

    SIM("set mecom:2 3000:1 40");
    ASSERT_OK(sensorhal_device_set(device, "tec1.target", 30, &bench.error));
    ASSERT_OK(sensorhal_device_set(device, "tec1.external_temperature", 20, &bench.error));
    ASSERT_OK(sensorhal_device_set(device, "tec1.external_temperature", 20, &bench.error));
    ck_assert_str_eq(SIM("changes mecom:2"), "3000:1=30; 52200:1=20; 52200:1=20");
}

START_TEST(a_change_by_others_is_not_taken_for_rounding)
{
    bench_start("tec-old:2");

    sensorhal_device *const device = bench_open("mecom:2");
    SIM("fault busy on=?VX030BB8"); /* The read that follows the write. */
    ASSERT_OK(sensorhal_device_set(device, "tec1.target", 30, &bench.error));
    SIM("heal");
    SIM("set mecom:2 3000:1 10");
    ck_assert_double_eq(value_of(device, "tec1.target"), 10);
    ASSERT_OK(sensorhal_device_set(device, "tec1.target", 30, &bench.error));
    ck_assert_str_eq(SIM("changes mecom:2"), "3000:1=30; 3000:1=30");
}

START_TEST(old_firmware_saves_by_itself_unless_told_not_to)
{
    bench_start("tec-old:2");

    sensorhal_device *const device = bench_open("mecom:2");
    ASSERT_OK(sensorhal_device_set(device, "tec1.target", 30, &bench.error));
    ASSERT_OK(sensorhal_device_act(device, 0, SENSORHAL_SAVE, &bench.error));
    ck_assert_double_eq(SIM_NUMBER("count mecom:2 flash"), 1);
    SIM("set mecom:2 108 1");
    ASSERT_FAILS(sensorhal_device_act(device, 0, SENSORHAL_SAVE, &bench.error),
                 SENSORHAL_E_UNSUPPORTED, "parameter 108");
}

static const char *const stops[][2] = {
    {"tec:2", "ES"},
    {"tec:2,without=ES", "2010:1=0; 2010:2=0"},
    {"ldd:2", "2100:1=0"},
    {"ldd-tec:2", "2100:1=0; 2000:1=0"},
};

START_TEST(stop_switches_every_output_off)
{
    bench_start(stops[_i][0]);
    ASSERT_OK(sensorhal_device_act(bench_open("mecom:2"), 0, SENSORHAL_STOP, &bench.error));
    ASSERT_CONTAINS(SIM("changes mecom:2"), stops[_i][1]);
}

START_TEST(stop_never_guesses_an_unknown_devices_outputs)
{
    bench_start("ldd-130x:2,model=1399,2100=1");
    ASSERT_FAILS(sensorhal_device_act(bench_open("mecom:2"), 0, SENSORHAL_STOP, &bench.error),
                 SENSORHAL_E_UNSUPPORTED, "no emergency stop");
    ck_assert_double_eq(SIM_NUMBER("count mecom:2 VS"), 0);
}

START_TEST(the_present_error_comes_in_words)
{
    char text[256];

    bench_start("tec:2 tec-old:3");

    sensorhal_device *const device = bench_open("mecom:2");
    ASSERT_OK(sensorhal_device_read_fault(device, text, sizeof text, &bench.error));
    ck_assert_str_eq(text, "");
    SIM("set all error 11");
    SIM("set mecom:2 110 \\x1b[2J 90 \\xb0C");
    ASSERT_OK(sensorhal_device_read_fault(device, text, sizeof text, &bench.error));
    ASSERT_CONTAINS(text, "error 11: ?[2J 90 °C");
    ASSERT_OK(sensorhal_device_read_fault(bench_open("mecom:3"), text, sizeof text, &bench.error));
    ASSERT_CONTAINS(text, "error 11: emergency stop");
}

START_TEST(user_points_take_their_type_from_the_device)
{
    static const char *const sources[] = {"param 60002", "param 60000:1", "param 1234",
                                          "param 60011"};
    static const char *const names[] = {"whole", "wide", "missing", "text"};

    bench_start("tec:2,extras=on");

    sensorhal_device *const device = bench_create((struct device_setup){.address = "mecom:2"});
    for (int i = 0; i < 4; i++)
        ASSERT_OK(device_add_user_point(device, SENSORHAL_SETPOINT(9, i), names[i], sources[i],
                                        NULL, &bench.error));
    ASSERT_OK(sensorhal_device_set(device, "user.whole", -7, &bench.error));
    ASSERT_OK(sensorhal_device_set(device, "user.wide", 0.1, &bench.error));
    ck_assert_double_eq(value_of(device, "user.whole"), -7);
    ck_assert_double_eq(value_of(device, "user.wide"), 0.1);
    SIM("forget all");
    ASSERT_FAILS(sensorhal_device_set(device, "user.whole", 0.5, &bench.error), SENSORHAL_E_RANGE,
                 "whole numbers");
    ASSERT_FAILS(sensorhal_device_set(device, "user.whole", 1001, &bench.error), SENSORHAL_E_RANGE,
                 "-1000 to 1000");
    ASSERT_FAILS(sensorhal_device_set(device, "user.text", 1, &bench.error),
                 SENSORHAL_E_UNSUPPORTED, "60011");
    ck_assert_int_eq(read_sample(device, "user.missing").quality, SENSORHAL_BAD);
    ck_assert_str_eq(SIM("changes all"), "");
}

void add_tests(TCase *tests)
{
    bench_use(tests);
    ADD_TABLE_TEST(tests, each_point_is_its_documents_parameter, channels);
    ADD_TABLE_TEST(tests, the_driver_follows_from_what_the_device_says, models);
    tcase_add_test(tests, all_points_take_one_request);
    tcase_add_test(tests, a_parameter_that_fails_spoils_only_its_own_point);
    tcase_add_test(tests, modes_mean_the_same_on_old_firmware);
    tcase_add_test(tests, a_hardware_enable_has_one_number_on_every_channel);
    tcase_add_loop_test(tests, the_same_value_again_does_not_wear_old_flash, 0, 2);
    tcase_add_test(tests, a_change_by_others_is_not_taken_for_rounding);
    tcase_add_test(tests, old_firmware_saves_by_itself_unless_told_not_to);
    ADD_TABLE_TEST(tests, stop_switches_every_output_off, stops);
    tcase_add_test(tests, stop_never_guesses_an_unknown_devices_outputs);
    tcase_add_test(tests, the_present_error_comes_in_words);
    tcase_add_test(tests, user_points_take_their_type_from_the_device);
}
