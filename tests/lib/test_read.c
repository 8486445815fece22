/* Opening a device, finding its points, reading and waiting. */
#include "tests/support/bench.h"

#include <math.h>

static const char *const bad_addresses[] = {
    "2",     "mecom",         "mecom:",    "mecom:255", "mecom:-1", "mecom:2x",
    "msp:0", "msp:0x28.0x40", "msp:0x100", "unit:3",    "",         "msp:1.2.3.4",
};

START_TEST(a_bad_address_is_refused_before_anything_is_sent)
{
    sensorhal_bus_counters counters;

    bench_start("tec:2");
    ASSERT_FAILS(sensorhal_device_open(bench.bus, bad_addresses[_i], bench.devices, &bench.error),
                 SENSORHAL_E_INVALID, "is not an address");
    sensorhal_bus_get_counters(bench.bus, &counters);
    ck_assert_uint_eq(counters.transactions, 0);
}

START_TEST(one_call_opens_port_and_device)
{
    sensorhal_identity identity;

    bench_start("tec:2,model=1091,serial=112,firmware=6.01");
    ASSERT_OK(sensorhal_open(sim_line_port(bench.line), "MeCom:0x02", bench.devices, &bench.error));
    bench.device_count = 1;
    sensorhal_device_get_identity(bench.devices[0], &identity);
    ck_assert_str_eq(identity.address, "mecom:2");
    ck_assert_str_eq(identity.driver, "tec");
    ck_assert_str_eq(identity.model, "TEC-1091");
    ck_assert_str_eq(identity.serial, "112");
    ck_assert_str_eq(identity.firmware, "6.01");
}

static const char *const wrong_names[][2] = {
    {"tec1.tagret", "did you mean \"tec1.target\"?"},
    {"target", "did you mean \"tec1.target\"?"},
    {"laser.power", "its channels are board, tec1, tec2"},
    {"\033[2J", "no point \"?[2J\""},
};

START_TEST(an_unknown_point_gets_advice)
{
    double value = 0;

    bench_start("tec:2");
    ASSERT_FAILS(
        sensorhal_device_get(bench_open("mecom:2"), wrong_names[_i][0], &value, &bench.error),
        SENSORHAL_E_NOT_FOUND, wrong_names[_i][1]);
    ck_assert(isnan(value));
}

START_TEST(points_are_listed_by_pattern_in_ascending_order)
{
    sensorhal_point points[2];

    bench_start("ldd-tec:1");

    sensorhal_device *const device = bench_open("mecom:1");
    ck_assert_uint_eq(sensorhal_device_list_points(device, "*.TARGET", points, 2), 2);
    ck_assert_int_eq(points[0], SENSORHAL_SETPOINT(1, 0));
    ck_assert_int_eq(points[1], SENSORHAL_SETPOINT(5, 0));
    ck_assert_uint_eq(sensorhal_device_list_points(device, "laser.*", points, 2), 12);
    ck_assert_uint_eq(sensorhal_device_list_points(device, "laser", points, 2), 0);
}

START_TEST(a_read_takes_any_list_of_points)
{
    const sensorhal_point target = SENSORHAL_SETPOINT(1, 0);
    const sensorhal_point points[] = {target, -1, SENSORHAL_MEASUREMENT(5, 0), target, 9999};
    sensorhal_sample samples[5];

    bench_start("tec:2");

    sensorhal_device *const device = bench_open("mecom:2");
    const int64_t before_ns = wall_ns();
    ASSERT_OK(sensorhal_device_read(device, points, 5, samples, &bench.error));
    for (size_t i = 0; i < 5; i++) {
        ck_assert_int_eq(samples[i].point, points[i]);
        ck_assert_int_eq(samples[i].quality,
                         points[i] == target ? SENSORHAL_GOOD : SENSORHAL_ABSENT);
        ck_assert(points[i] == target ? samples[i].value == 25 : isnan(samples[i].value));
    }
    ck_assert(samples[0].time_ns >= before_ns && samples[0].time_ns <= wall_ns());
}

START_TEST(a_failed_read_never_gives_the_old_value)
{
    const sensorhal_point target = SENSORHAL_SETPOINT(1, 0);
    sensorhal_sample sample;

    bench_start("tec:2");

    sensorhal_device *const device = bench_open("mecom:2");
    ASSERT_OK(sensorhal_device_read(device, &target, 1, &sample, &bench.error));
    SIM("mute mecom:2");
    bench_expect_silence();
    ASSERT_FAILS(sensorhal_device_read(device, &target, 1, &sample, &bench.error),
                 SENSORHAL_E_NO_ANSWER, "mecom:2");
    ck_assert_int_eq(sample.quality, SENSORHAL_OFFLINE);
    ck_assert(isnan(sample.value));
}

START_TEST(the_devices_own_nan_or_infinity_is_bad)
{
    double value;

    bench_start("tec:2");

    sensorhal_device *const device = bench_open("mecom:2");
    SIM("set mecom:2 1000:1 %s", _i == 0 ? "nan" : "inf");
    ck_assert_int_eq(read_sample(device, "tec1.temperature").quality, SENSORHAL_BAD);
    ASSERT_FAILS(sensorhal_device_get(device, "tec1.temperature", &value, &bench.error),
                 SENSORHAL_E_QUALITY, "its quality is bad");
    ck_assert(isnan(value));
}

START_TEST(a_unit_applies_to_a_reading_and_its_peaks)
{
    bench_start("m330:0x40,p1=689.4757293");

    sensorhal_device *const device = bench_open("msp:0x40");
    ASSERT_OK(sensorhal_device_set_unit(device, "p1.pressure", "PSI", &bench.error));
    ck_assert_double_eq_tol(value_of(device, "p1.pressure"), 100, 1e-4);
    ck_assert_double_eq_tol(value_of(device, "p1.max"), 100, 1e-4);
    ASSERT_FAILS(sensorhal_device_set_unit(device, "p1.pressure", "K", &bench.error),
                 SENSORHAL_E_INVALID, "not of pressure");
    ck_assert_str_eq(SIM("changes all"), "");
}

START_TEST(values_are_read_from_names_and_units)
{
    double value;

    bench_start("ldd:1");

    sensorhal_device *const device = bench_open("mecom:1");
    const sensorhal_point enable = point_named(device, "laser.enable");
    const sensorhal_point target = point_named(device, "laser.target");
    ASSERT_OK(sensorhal_device_parse_value(device, enable, "ON", &value, &bench.error));
    ck_assert_double_eq(value, 1);
    ASSERT_OK(sensorhal_device_parse_value(device, target, "150mA", &value, &bench.error));
    ck_assert_double_eq(value, 0.15);
    ASSERT_FAILS(sensorhal_device_parse_value(device, enable, "yes", &value, &bench.error),
                 SENSORHAL_E_INVALID, "off (0), on (1)");
    ck_assert_str_eq(sensorhal_device_label(device, enable, 0), "off");
    ck_assert_ptr_null(sensorhal_device_label(device, enable, NAN));
    ck_assert_ptr_null(sensorhal_device_label(device, target, 0));
}

START_TEST(a_wait_ends_when_the_value_has_held)
{
    sensorhal_sample last;

    bench_start("tec:2,1000:1=30");

    sensorhal_device *const device = bench_open("mecom:2");
    const sensorhal_point point = point_named(device, "tec1.temperature");
    const int64_t start_ns = now_ns();
    ASSERT_OK(sensorhal_device_wait(device, point, 29, 31, 120, -1, &last, &bench.error));
    ck_assert_int_ge(now_ns() - start_ns, MILLISECONDS(120));
    ck_assert_double_eq(last.value, 30);
    ASSERT_FAILS(sensorhal_device_wait(device, point, 40, 50, 0, 60, &last, &bench.error),
                 SENSORHAL_E_TIMEOUT, "timed out");
    ASSERT_FAILS(sensorhal_device_wait(device, point, 50, 40, 0, -1, NULL, &bench.error),
                 SENSORHAL_E_INVALID, "from low to high");
    ASSERT_FAILS(sensorhal_device_wait(device, 300, 0, 1, 0, -1, NULL, &bench.error),
                 SENSORHAL_E_NOT_FOUND, "no point");
}

START_TEST(a_wait_rides_out_a_silence)
{
    bench_start("tec:2,1000:1=30");

    sensorhal_device *const device = bench_open("mecom:2");
    SIM("fault ignore count=4");
    bench_expect_silence();
    ASSERT_OK(sensorhal_device_wait(device, point_named(device, "tec1.temperature"), 30, 30, 0, -1,
                                    NULL, &bench.error));
}

/* MSP has no sequence number, so the answer that was given up on fits the next request too. */
START_TEST(a_late_answer_does_not_pass_for_a_new_reading)
{
    double value;

    bench_start("m330:0x40,p1=100");

    sensorhal_device *const device = bench_open("msp:0x40");
    ck_assert_double_eq_tol(value_of(device, "p1.pressure"), 100, 1e-3);
    SIM("fault late on=measure count=3 delay=150ms");
    sensorhal_bus_set_timeout(bench.bus, 10);
    sensorhal_device_get(device, "p1.pressure", &value, NULL);
    SIM("set msp:0x40 p1 200");
    sensorhal_bus_set_timeout(bench.bus, 3000);
    ck_assert_double_eq_tol(value_of(device, "p1.pressure"), 200, 1e-3);
}

/* Like a terminal that has been paused, or a process that has been. */
static void hold_up_once(const sensorhal_bus *bus, sensorhal_trace_kind kind, const char *text,
                         void *done)
{
    (void)bus;
    (void)text;
    if (kind == SENSORHAL_TRACE_RECEIVED && !*(bool *)done) {
        const int64_t until_ns = now_ns() + MILLISECONDS(1800);

        AWAIT(now_ns() > until_ns);
        *(bool *)done = true;
    }
}

START_TEST(an_answer_that_was_held_up_is_as_old_as_it_is)
{
    bool done = false;

    bench_start("tec:2");

    sensorhal_device *const device = bench_open("mecom:2");
    ck_assert_double_eq(value_of(device, "board.state"), 1);
    sensorhal_bus_set_timeout(bench.bus, 500);
    sensorhal_bus_set_trace(bench.bus, hold_up_once, &done);

    const sensorhal_sample sample = read_sample(device, "board.state");
    sensorhal_bus_set_trace(bench.bus, NULL, NULL);
    ck_assert_uint_gt(sample.age_ms, 1000);
    ck_assert_int_lt(sample.time_ns, wall_ns() - SECONDS(1));
    ck_assert_int_eq(latest_sample(device, "board.state").quality, SENSORHAL_OFFLINE);
}

START_TEST(new_firmware_is_noticed_between_two_reads)
{
    bench_start("ldd-tec:1");

    sensorhal_device *const device = bench_open("mecom:1");
    SIM("replace mecom:1 ldd-new:1,2101=3");
    ck_assert_str_eq(sensorhal_device_label(device, point_named(device, "laser.source"),
                                            value_of(device, "laser.source")),
                     "waveform");
}

void add_tests(TCase *tests)
{
    bench_use(tests);
    tcase_add_test(tests, new_firmware_is_noticed_between_two_reads);
    ADD_TABLE_TEST(tests, a_bad_address_is_refused_before_anything_is_sent, bad_addresses);
    tcase_add_test(tests, one_call_opens_port_and_device);
    ADD_TABLE_TEST(tests, an_unknown_point_gets_advice, wrong_names);
    tcase_add_test(tests, points_are_listed_by_pattern_in_ascending_order);
    tcase_add_test(tests, a_read_takes_any_list_of_points);
    tcase_add_test(tests, a_failed_read_never_gives_the_old_value);
    tcase_add_loop_test(tests, the_devices_own_nan_or_infinity_is_bad, 0, 2);
    tcase_add_test(tests, a_unit_applies_to_a_reading_and_its_peaks);
    tcase_add_test(tests, values_are_read_from_names_and_units);
    tcase_add_test(tests, a_wait_ends_when_the_value_has_held);
    tcase_add_test(tests, a_wait_rides_out_a_silence);
    tcase_add_test(tests, a_late_answer_does_not_pass_for_a_new_reading);
    tcase_add_test(tests, an_answer_that_was_held_up_is_as_old_as_it_is);
}
