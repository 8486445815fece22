/* A device is busy until its restart or save is over, however that was asked for. */
#include "tests/support/bench.h"

#include <pthread.h>
#include <sensorhal/mecom.h>

static sensorhal_device *device;

static sensorhal_status raw(const char *command)
{
    return sensorhal_mecom_raw(device, command, NULL, 0, &bench.error);
}

static sensorhal_status reset_by_command(void)
{
    return raw("RS");
}

static sensorhal_status reset_by_parameter(void)
{
    return sensorhal_mecom_set_text(device, "reset", "1", &bench.error);
}

static sensorhal_status reset_all(void)
{
    return sensorhal_mecom_broadcast(bench.bus, "RS", &bench.error);
}

static sensorhal_status (*const resets[])(void) = {reset_by_command, reset_by_parameter, reset_all};

START_TEST(a_stop_outlasts_a_reset)
{
    bench_start("ldd:2,2100:1=1,restart-time=0");
    device = bench_open("mecom:2");
    ASSERT_OK(resets[_i]());
    ASSERT_OK(sensorhal_device_act(device, 0, SENSORHAL_STOP, &bench.error));
    ck_assert_double_eq(SIM_NUMBER("count mecom:2 reboots"), 1);
    ck_assert_double_eq(SIM_NUMBER("get mecom:2 2100:1"), 0);
}

START_TEST(a_write_outlasts_a_reset)
{
    bench_start("tec:2,restart-time=0");
    device = bench_open("mecom:2");
    ASSERT_OK(resets[_i]());
    ASSERT_OK(sensorhal_device_set(device, "tec1.target", 30, &bench.error));
    ck_assert_double_eq(SIM_NUMBER("count mecom:2 reboots"), 1);
    ck_assert_double_eq(SIM_NUMBER("get mecom:2 3000:1"), 30);
}

START_TEST(a_stop_outlasts_a_reset_that_only_the_device_knows_of)
{
    bench_start("ldd:2,2100:1=1,restart-time=0");
    sensorhal_bus_set_timeout(bench.bus, 100);
    device = bench_open("mecom:0");

    sensorhal_device *const other = bench_open("mecom:2");
    ASSERT_OK(sensorhal_device_set(other, "laser.target", 0, &bench.error));
    ASSERT_OK(reset_by_command());
    ASSERT_OK(sensorhal_device_act(other, 0, SENSORHAL_STOP, &bench.error));
    ck_assert_double_eq(SIM_NUMBER("count mecom:2 reboots"), 1);
    ck_assert_double_eq(SIM_NUMBER("get mecom:2 2100:1"), 0);
}

START_TEST(a_reset_waits_for_a_save)
{
    bench_start("tec:2,restart-time=0,save-time=1s");
    device = bench_open("mecom:2");
    ASSERT_OK(sensorhal_device_set(device, "tec1.target", 30, &bench.error));
    ASSERT_OK(raw("SP"));
    ASSERT_OK(sensorhal_device_act(device, 0, SENSORHAL_RESET, &bench.error));
    ck_assert_double_eq(value_of(device, "tec1.target"), 30);
}

START_TEST(a_stop_during_a_save_is_sent_at_once_and_again_after_it)
{
    bench_start("tec:2,save-time=2s");
    device = bench_open("mecom:2");
    ASSERT_OK(raw("SP"));
    ASSERT_OK(sensorhal_device_act(device, 0, SENSORHAL_STOP, &bench.error));
    ck_assert_str_eq(SIM("changes mecom:2"), "SP; ES; ES");
    ck_assert_double_eq(SIM_NUMBER("get mecom:2 109"), 0);
}

START_TEST(outputs_go_off_in_the_middle_of_a_save)
{
    bench_start("ldd-tec:2,save-time=1h,2100:1=1,2000:1=1");
    device = bench_open("mecom:2");
    ASSERT_OK(raw("SP"));
    ASSERT_OK(sensorhal_device_set(device, "laser.enable", 0, &bench.error));
    ck_assert_str_eq(SIM("changes mecom:2"), "SP; 2100:1=0");
    bench_poll(0);
    ASSERT_OK(
        sensorhal_poller_act(bench.poller, device, 0, SENSORHAL_STOP, NULL, NULL, &bench.error));
    AWAIT(SIM_NUMBER("get mecom:2 2000:1") == 0);
    ck_assert_double_ne(SIM_NUMBER("get mecom:2 109"), 0);
    SIM("advance 1h");
}

static void *stop_in_mid_save(void *unused)
{
    AWAIT(strstr(SIM("changes mecom:2"), "SP"));
    ck_assert_int_eq(sensorhal_device_act(device, 0, SENSORHAL_STOP, NULL), SENSORHAL_OK);
    return unused;
}

START_TEST(the_error_of_a_stop_is_not_taken_for_that_of_a_save)
{
    pthread_t thread;

    bench_start("tec:2,save-time=1s");
    device = bench_open("mecom:2");
    ck_assert_int_eq(pthread_create(&thread, NULL, stop_in_mid_save, NULL), 0);
    ASSERT_OK(sensorhal_device_act(device, 0, SENSORHAL_SAVE, &bench.error));
    pthread_join(thread, NULL);
}

void add_tests(TCase *tests)
{
    bench_use(tests);
    ADD_TABLE_TEST(tests, a_stop_outlasts_a_reset, resets);
    ADD_TABLE_TEST(tests, a_write_outlasts_a_reset, resets);
    tcase_add_test(tests, a_stop_outlasts_a_reset_that_only_the_device_knows_of);
    tcase_add_test(tests, a_reset_waits_for_a_save);
    tcase_add_test(tests, a_stop_during_a_save_is_sent_at_once_and_again_after_it);
    tcase_add_test(tests, outputs_go_off_in_the_middle_of_a_save);
    tcase_add_test(tests, the_error_of_a_stop_is_not_taken_for_that_of_a_save);
}
