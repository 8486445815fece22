/* Writes and actions: nothing is sent unless it was asked for and is within all limits. */
#include "tests/support/bench.h"

#include <math.h>
#include <pthread.h>

static sensorhal_device *start(const char *words)
{
    bench_start(words);
    return bench_open("mecom:2");
}

static const struct {
    const char *name;
    double value;
    sensorhal_status status;
    const char *words;
} bad_writes[] = {
    {"tec1.target", 1000.1, SENSORHAL_E_RANGE, "takes -273 to 1000 °C"},
    {"tec1.target", NAN, SENSORHAL_E_RANGE, "finite"},
    {"tec1.target", -INFINITY, SENSORHAL_E_RANGE, "finite"},
    {"tec1.fixed_current", 10.5, SENSORHAL_E_RANGE, "takes -10 to 10 A"},
    {"tec1.fixed_current", 1e300, SENSORHAL_E_RANGE, "too large"},
    {"tec1.enable", 2, SENSORHAL_E_RANGE, "takes off (0), on (1)"},
    {"tec1.enable", 0.5, SENSORHAL_E_RANGE, "whole numbers"},
    {"tec1.enable", 1.00000001, SENSORHAL_E_RANGE, "whole numbers"},
    {"tec1.temperature", 20, SENSORHAL_E_READ_ONLY, "is a measurement"},
    {"tec3.target", 20, SENSORHAL_E_NOT_FOUND, "tec3.target"},
};

START_TEST(a_bad_write_sends_nothing)
{
    ASSERT_FAILS(sensorhal_device_set(start("tec:2"), bad_writes[_i].name, bad_writes[_i].value,
                                      &bench.error),
                 bad_writes[_i].status, bad_writes[_i].words);
    ck_assert_str_eq(SIM("changes all"), "");
}

START_TEST(a_write_is_read_back)
{
    sensorhal_device *const device = start("tec:2,rounding=on");

    ASSERT_OK(sensorhal_device_set(device, "tec2.target", 1, &bench.error));
    ck_assert_str_eq(SIM("changes mecom:2"), "3000:2=1");
    ck_assert_double_eq_tol(latest_sample(device, "tec2.target").value, 0.99976, 1e-5);
}

START_TEST(several_values_are_checked_before_any_is_sent)
{
    sensorhal_device *const device = start("tec:2");
    const sensorhal_point points[] = {point_named(device, "tec1.enable"),
                                      point_named(device, "tec1.fixed_current")};

    ASSERT_FAILS(sensorhal_device_write(device, points, (double[]){1, 11}, 2, &bench.error),
                 SENSORHAL_E_RANGE, "tec1.fixed_current");
    ck_assert_str_eq(SIM("changes all"), "");
    ASSERT_OK(sensorhal_device_write(device, points, (double[]){1, 2}, 2, &bench.error));
    ck_assert_str_eq(SIM("changes mecom:2"), "2010:1=1; 2020:1=2");
}

START_TEST(a_failure_ends_the_sequence_and_says_how_far_it_got)
{
    sensorhal_device *const device = start("tec:2");
    const sensorhal_point points[] = {point_named(device, "tec1.target"),
                                      point_named(device, "tec1.kp"),
                                      point_named(device, "tec1.enable")};

    SIM("fault refuse code=9 on=VS skip=1 count=1");
    ASSERT_FAILS(sensorhal_device_write(device, points, (double[]){30, 5, 1}, 3, &bench.error),
                 SENSORHAL_E_REFUSED, "writing tec1.kp; the 1 before it had been written");
    ck_assert_str_eq(SIM("changes mecom:2"), "3000:1=30");
    ck_assert_double_eq(latest_sample(device, "tec1.target").value, 30);
}

START_TEST(the_users_limits_hold_in_any_unit)
{
    sensorhal_device *const device = start("tec:2");
    double minimum;
    double maximum;

    ASSERT_OK(sensorhal_device_set_limits(device, "tec1.target", 15, 60, &bench.error));
    ASSERT_OK(sensorhal_device_set_unit(device, "tec1.target", "°F", &bench.error));
    ASSERT_OK(sensorhal_device_set_limits(device, "tec1.target", 0, 1000, &bench.error));
    ASSERT_OK(sensorhal_device_read_limits(device, point_named(device, "tec1.target"), &minimum,
                                           &maximum, &bench.error));
    ck_assert_double_eq_tol(minimum, 59, 1e-9);
    ck_assert_double_eq_tol(maximum, 140, 1e-9);
    ASSERT_FAILS(sensorhal_device_set(device, "tec1.target", 140.01, &bench.error),
                 SENSORHAL_E_RANGE, "59 to 140 °F");
    ASSERT_OK(sensorhal_device_set(device, "tec1.target", 140, &bench.error));
    ck_assert_str_eq(SIM("changes mecom:2"), "3000:1=60");
    ASSERT_FAILS(sensorhal_device_set_limits(device, "tec1.target", 150, INFINITY, &bench.error),
                 SENSORHAL_E_INVALID, "leaves no value");
}

/* 0.1 as a float, which is all that Modbus can carry, is a little more than 0.1. */
START_TEST(a_limit_can_be_reached_with_a_float)
{
    sensorhal_device *const device = start("ldd:2");

    ASSERT_OK(sensorhal_device_set_limits(device, "laser.target", 0, 0.1, &bench.error));
    ASSERT_OK(sensorhal_device_set(device, "laser.target", 0.1F, &bench.error));
    ASSERT_FAILS(sensorhal_device_set(device, "laser.target", nextafterf(0.1F, 1), &bench.error),
                 SENSORHAL_E_RANGE, "0 to 0.1 A");
}

START_TEST(a_lost_answer_leaves_the_outcome_unknown_and_the_old_value_unshown)
{
    sensorhal_device *const device = start("tec:2");

    ck_assert_double_eq(value_of(device, "tec1.enable"), 0);
    SIM("fault lose on=VS");
    bench_expect_silence();
    ASSERT_FAILS(sensorhal_device_set(device, "tec1.enable", 1, &bench.error),
                 SENSORHAL_E_UNCONFIRMED, "outcome is unknown");
    ck_assert_int_eq(latest_sample(device, "tec1.enable").quality, SENSORHAL_OFFLINE);
}

START_TEST(a_write_to_a_silent_device_is_not_sent_then_or_later)
{
    sensorhal_device *const device = start("tec:2");
    double value;

    SIM("mute mecom:2");
    bench_expect_silence();
    ASSERT_FAILS(sensorhal_device_set(device, "tec1.enable", 1, &bench.error),
                 SENSORHAL_E_NO_ANSWER, "no answer");
    SIM("unmute mecom:2");
    AWAIT(sensorhal_device_get(device, "tec1.enable", &value, NULL) == SENSORHAL_OK);
    ck_assert_str_eq(SIM("changes all"), "");
}

/* On a TEC, the ID that enables a laser driver's cooler selects a fixed current. */
static const char *const swaps[][2] = {
    {"ldd-tec:2", "tec:2"},
    {"tec:2", "ldd-tec:2"},
    {"tec:2", "tec:2,model=1091"},
    {"tec-old:2", "tec-old:2,model=1092"},
    {"tec-old:2,without=?VX", "ldd-tec:2"},
};

START_TEST(nothing_meant_for_one_model_reaches_another)
{
    sensorhal_device *const device = start(swaps[_i][0]);
    double value;

    SIM("replace mecom:2 %s", swaps[_i][1]);
    ASSERT_FAILS(sensorhal_device_set(device, "tec1.enable", 1, &bench.error), SENSORHAL_E_MISMATCH,
                 "another model");
    ASSERT_FAILS(sensorhal_device_act(device, 0, SENSORHAL_STOP, &bench.error),
                 SENSORHAL_E_MISMATCH, "another model");
    ASSERT_FAILS(sensorhal_device_get(device, "tec1.enable", &value, &bench.error),
                 SENSORHAL_E_MISMATCH, "another model");
    ck_assert_int_eq(link_of(device), SENSORHAL_LINK_MISMATCH);
    ck_assert_str_eq(SIM("changes all"), "");
}

START_TEST(another_models_values_are_never_shown)
{
    sensorhal_device *const device = start(swaps[_i][0]);
    double value;

    SIM("replace mecom:2 %s", swaps[_i][1]);
    ASSERT_FAILS(sensorhal_device_get(device, "tec1.temperature", &value, &bench.error),
                 SENSORHAL_E_MISMATCH, "another model");
}

START_TEST(a_spare_is_taken_unless_the_serial_is_pinned)
{
    bench_start("tec:2,serial=112");

    sensorhal_device *const any = bench_open("mecom:2");
    sensorhal_device *const pinned =
        bench_create((struct device_setup){.address = "mecom:2", .serial = "112"});
    ASSERT_OK(sensorhal_device_connect(pinned, &bench.error));
    SIM("replace mecom:2 tec:2,serial=113");
    ASSERT_FAILS(sensorhal_device_set(pinned, "tec1.target", 40, &bench.error),
                 SENSORHAL_E_MISMATCH, "serial 113 in place of 112");
    ASSERT_OK(sensorhal_device_set(any, "tec1.target", 30, &bench.error));
    ck_assert_str_eq(SIM("changes mecom:2"), "3000:1=30");
}

START_TEST(a_restart_is_followed_by_identification)
{
    sensorhal_device *const device = start("tec:2");

    SIM("reboot mecom:2");
    ck_assert_double_eq(value_of(device, "tec1.target"), 25);
    ck_assert_uint_eq(health_of(device).identifications, 2);
    SIM("reboot mecom:2");
    ASSERT_OK(sensorhal_device_set(device, "tec1.target", 30, &bench.error));
    ck_assert_uint_eq(health_of(device).identifications, 3);
}

START_TEST(a_write_that_got_half_way_does_not_say_that_nothing_changed)
{
    sensorhal_device *const device = start("tec:2");
    const sensorhal_point points[] = {point_named(device, "tec1.enable"),
                                      point_named(device, "tec1.target")};

    SIM("fault busy on=VS skip=1");
    ASSERT_FAILS(sensorhal_device_write(device, points, (double[]){1, 30}, 2, &bench.error),
                 SENSORHAL_E_UNCONFIRMED, "the 1 before it had been written");
}

START_TEST(the_address_that_all_obey_takes_no_write_if_a_second_answer_comes)
{
    bench_start("tec:2");

    sensorhal_device *const device = bench_open("mecom:0");
    sensorhal_bus_set_timeout(bench.bus, 500);
    SIM("fault duplicate count=1 delay=5ms");
    ASSERT_FAILS(sensorhal_device_set(device, "tec1.target", 30, &bench.error),
                 SENSORHAL_E_AMBIGUOUS, "more than one");
    ck_assert_str_eq(SIM("changes all"), "");
    ASSERT_OK(sensorhal_device_set(device, "tec1.target", 30, &bench.error));
}

START_TEST(an_action_needs_its_channel)
{
    sensorhal_device *const device = start("tec:2");

    ASSERT_FAILS(sensorhal_device_act(device, 1, SENSORHAL_ZERO, &bench.error),
                 SENSORHAL_E_NOT_FOUND, "has no action \"zero\"");
    ASSERT_FAILS(sensorhal_device_act(device, -1, SENSORHAL_STOP, &bench.error),
                 SENSORHAL_E_NOT_FOUND, "no channel");
    ASSERT_FAILS(sensorhal_device_act(device, 0, (sensorhal_action)0, &bench.error),
                 SENSORHAL_E_NOT_FOUND, "no action 0");
    ck_assert_str_eq(SIM("changes all"), "");
}

START_TEST(save_and_reset_wait_for_their_outcome)
{
    sensorhal_device *const device = start("tec:2");

    ASSERT_OK(sensorhal_device_set(device, "tec1.target", 30, &bench.error));
    ASSERT_OK(sensorhal_device_act(device, 0, SENSORHAL_SAVE, &bench.error));
    ck_assert_double_eq(SIM_NUMBER("count mecom:2 flash"), 1);
    ASSERT_OK(sensorhal_device_set(device, "tec1.target", 40, &bench.error));
    ASSERT_OK(sensorhal_device_act(device, 0, SENSORHAL_RESET, &bench.error));
    ck_assert_double_eq(SIM_NUMBER("count mecom:2 reboots"), 1);
    ck_assert_double_eq(value_of(device, "tec1.target"), 30);
}

START_TEST(a_failed_save_is_reported_each_time)
{
    sensorhal_device *const device = start("tec:2,save-fails=on");

    for (int i = 0; i < 2; i++)
        ASSERT_FAILS(sensorhal_device_act(device, 0, SENSORHAL_SAVE, &bench.error),
                     SENSORHAL_E_REFUSED, "error 22");
}

static void *reboot_while_saving(void *unused)
{
    AWAIT(SIM_NUMBER("count mecom:2 SP") > 0);
    SIM("reboot mecom:2");
    return unused;
}

START_TEST(a_restart_is_not_taken_for_the_end_of_a_save)
{
    sensorhal_device *const device = start("tec:2,save-time=1h");
    pthread_t thread;

    pthread_create(&thread, NULL, reboot_while_saving, NULL);
    ASSERT_FAILS(sensorhal_device_act(device, 0, SENSORHAL_SAVE, &bench.error),
                 SENSORHAL_E_UNCONFIRMED, "restarted");
    pthread_join(thread, NULL);
}

void add_tests(TCase *tests)
{
    bench_use(tests);
    ADD_TABLE_TEST(tests, a_bad_write_sends_nothing, bad_writes);
    tcase_add_test(tests, a_write_is_read_back);
    tcase_add_test(tests, several_values_are_checked_before_any_is_sent);
    tcase_add_test(tests, a_failure_ends_the_sequence_and_says_how_far_it_got);
    tcase_add_test(tests, the_users_limits_hold_in_any_unit);
    tcase_add_test(tests, a_limit_can_be_reached_with_a_float);
    tcase_add_test(tests, a_lost_answer_leaves_the_outcome_unknown_and_the_old_value_unshown);
    tcase_add_test(tests, a_write_to_a_silent_device_is_not_sent_then_or_later);
    ADD_TABLE_TEST(tests, nothing_meant_for_one_model_reaches_another, swaps);
    ADD_TABLE_TEST(tests, another_models_values_are_never_shown, swaps);
    tcase_add_test(tests, a_spare_is_taken_unless_the_serial_is_pinned);
    tcase_add_test(tests, a_restart_is_followed_by_identification);
    tcase_add_test(tests, a_write_that_got_half_way_does_not_say_that_nothing_changed);
    tcase_add_test(tests, the_address_that_all_obey_takes_no_write_if_a_second_answer_comes);
    tcase_add_test(tests, an_action_needs_its_channel);
    tcase_add_test(tests, save_and_reset_wait_for_their_outcome);
    tcase_add_test(tests, a_failed_save_is_reported_each_time);
    tcase_add_test(tests, a_restart_is_not_taken_for_the_end_of_a_save);
}
