/* Polling: samples, their ages, and devices and ports that come and go. */
#include "tests/support/bench.h"

#include <math.h>
#include <poll.h>
#include <stdatomic.h>

static sensorhal_device *add(const char *address, uint32_t poll_ms)
{
    return bench_create((struct device_setup){.address = address, .poll_ms = poll_ms});
}

START_TEST(polling_follows_both_protocols_and_only_reads)
{
    bench_start("tec:2 m1500:0x28");

    sensorhal_device *const oven = add("mecom:2", 20);
    sensorhal_device *const inlet = add("msp:0x28.0xf0.0x40", 20);
    sensorhal_device *const bridge = add("msp:0x28", 20);
    ck_assert_int_eq(link_of(oven), SENSORHAL_LINK_WAITING);
    bench_poll(SENSORHAL_POLLER_WATCHDOG);
    AWAIT(latest_sample(oven, "tec2.kp").quality == SENSORHAL_GOOD);
    SIM("set mecom:2 1000:1 42.5");
    SIM("set mecom:2 3010:2 7");
    SIM("set msp:0x28.0xf0.0x40 p1 200");
    AWAIT(latest_sample(oven, "tec1.temperature").value == 42.5);
    AWAIT(latest_sample(oven, "tec2.kp").value == 7);
    AWAIT(fabs(latest_sample(inlet, "p1.pressure").value - 200) < 1e-3);
    AWAIT(link_of(bridge) == SENSORHAL_LINK_ONLINE);
    sensorhal_poller_stop(bench.poller);
    ck_assert_str_eq(SIM("changes all"), "");
    ck_assert_double_eq(SIM_NUMBER("count msp:0x28.0xf0.0x40 early"), 0);
}

START_TEST(a_point_that_is_not_polled_is_absent)
{
    bench_start("tec:2");

    sensorhal_device *const device = add("mecom:2", 20);
    ASSERT_OK(device_add_polled(device, "tec1.t*", &bench.error));
    bench_poll(0);
    AWAIT(latest_sample(device, "tec1.target").quality == SENSORHAL_GOOD);
    ck_assert_int_eq(latest_sample(device, "tec2.target").quality, SENSORHAL_ABSENT);
}

static atomic_int offline_calls;

static void count_offline(sensorhal_device *device, const sensorhal_sample *samples, size_t count,
                          void *user)
{
    (void)device;
    (void)user;
    offline_calls += count > 0 && samples[0].quality == SENSORHAL_OFFLINE;
}

START_TEST(a_silent_device_goes_offline_after_a_second_and_returns)
{
    bench_start("tec:2");
    bench_expect_silence();

    sensorhal_device *const device = add("mecom:2", 20);
    ASSERT_OK(sensorhal_poller_open(&bench.poller, &bench.error));
    ASSERT_OK(sensorhal_poller_set_callback(bench.poller, count_offline, NULL, &bench.error));
    bench_poll(0);
    AWAIT(link_of(device) == SENSORHAL_LINK_ONLINE);
    SIM("mute mecom:2");

    /* Both halves of the rule are checked on the sample's own age, however slow this machine is. */
    sensorhal_sample sample;
    AWAIT((sample = latest_sample(device, "tec1.temperature")).quality != SENSORHAL_GOOD ||
          sample.age_ms >= 1000);
    ck_assert_int_eq(sample.quality, SENSORHAL_OFFLINE);
    ck_assert_uint_ge(sample.age_ms, 1000);
    ck_assert(isnan(sample.value));
    ck_assert_int_eq(latest_sample(device, "tec1.enable").quality, SENSORHAL_OFFLINE);
    AWAIT(offline_calls > 0);
    ASSERT_CONTAINS(health_of(device).reason, "no answer from mecom:2");

    const uint64_t identifications = health_of(device).identifications;
    SIM("unmute mecom:2");
    AWAIT(latest_sample(device, "tec1.enable").quality == SENSORHAL_GOOD);
    ck_assert_uint_gt(health_of(device).identifications, identifications);
    ck_assert_str_eq(health_of(device).reason, "");
}

START_TEST(a_port_that_is_missing_at_the_start_is_waited_for)
{
    bench_start(_i == 0 ? "tec:2" : "--tcp tec:2");
    SIM("unplug");

    sensorhal_device *const device = add("mecom:2", 0);
    bench_poll(0);
    AWAIT(health_of(device).failed_reads >= 4);
    ck_assert_int_eq(link_of(device), SENSORHAL_LINK_OFFLINE);
    ASSERT_CONTAINS(health_of(device).reason, _i == 0 ? "no such port" : "cannot connect");
    SIM("replug");
    AWAIT(link_of(device) == SENSORHAL_LINK_ONLINE);
}

START_TEST(another_model_is_offline_at_once_and_for_good)
{
    bench_start("tec:2");

    sensorhal_device *const device = add("mecom:2", 20);
    bench_poll(0);
    AWAIT(link_of(device) == SENSORHAL_LINK_ONLINE);
    SIM("replace mecom:2 ldd-tec:2,1000=77");
    AWAIT(link_of(device) == SENSORHAL_LINK_MISMATCH ||
          latest_sample(device, "tec1.temperature").value == 77);
    ck_assert_int_eq(latest_sample(device, "tec1.temperature").quality, SENSORHAL_OFFLINE);
    AWAIT(strstr(health_of(device).reason, "LDD-1321"));
}

START_TEST(the_queue_keeps_the_newest_samples_behind_a_descriptor)
{
    const sensorhal_point points[] = {SENSORHAL_MEASUREMENT(1, 0), SENSORHAL_MEASUREMENT(1, 1)};
    struct pollfd watched = {.events = POLLIN};
    sensorhal_device *from;
    sensorhal_sample sample;

    bench_start("tec:2");

    sensorhal_device *const device = add("mecom:2", 1);
    ASSERT_OK(sensorhal_device_set_polled(device, points, 2, &bench.error));
    ASSERT_OK(sensorhal_poller_open(&bench.poller, &bench.error));
    ASSERT_OK(sensorhal_poller_set_queue(bench.poller, 3, &watched.fd, &bench.error));
    ck_assert_int_eq(poll(&watched, 1, 0), 0);
    bench_poll(0);
    ASSERT_FAILS(sensorhal_poller_add(bench.poller, device, &bench.error), SENSORHAL_E_INVALID,
                 "started already");
    AWAIT(sensorhal_poller_dropped(bench.poller) > 0);
    sensorhal_poller_stop(bench.poller);
    for (int i = 1; i <= 3; i++) {
        ck_assert_int_eq(poll(&watched, 1, 0), 1);
        ck_assert(sensorhal_poller_take(bench.poller, &from, &sample));
        ck_assert_ptr_eq(from, device);
        ck_assert_int_eq(sample.point, points[i % 2]);
    }
    ck_assert_int_eq(poll(&watched, 1, 0), 0);
    ck_assert(!sensorhal_poller_take(bench.poller, &from, &sample));
}

START_TEST(the_watchdog_is_set_only_on_request_and_again_after_a_restart)
{
    bench_start(_i == 0 ? "tec:2" : "ldd:2");

    sensorhal_device *const device = add("mecom:2", 20);
    ASSERT_OK(device_set_watchdog(device, 50000, &bench.error));
    bench_poll(0);
    AWAIT(link_of(device) == SENSORHAL_LINK_ONLINE);
    sensorhal_poller_close(bench.poller);
    bench.poller = NULL;
    ck_assert_str_eq(SIM("changes all"), "");

    bench_poll(SENSORHAL_POLLER_WATCHDOG);
    AWAIT(SIM_NUMBER("get mecom:2 2060") == 50);

    const uint64_t reads = health_of(device).reads;
    AWAIT(health_of(device).reads > reads + 1);
    SIM("reboot mecom:2");
    AWAIT(strcmp(SIM("changes mecom:2"), "2060:1=50; 2060:1=50") == 0);
}

static void start_fast(const char *words)
{
    bench_start_bus(words, (struct bus_setup){.fast_baud = 1000000, .timeout_ms = 80});
}

static void await_polls(sensorhal_device *device)
{
    const uint64_t reads = health_of(device).reads;

    AWAIT(health_of(device).reads > reads + 1);
}

START_TEST(the_fast_rate_is_taken_up_regained_and_given_back)
{
    start_fast("tec:2 ldd:3 tec:4,without=CS");
    add("mecom:2", 20);
    add("mecom:3", 20);
    add("mecom:4", 20);
    bench_poll(0);
    AWAIT(SIM_NUMBER("get mecom:2 baud") == 1000000 && SIM_NUMBER("get mecom:3 baud") == 1000000);
    SIM("reboot mecom:3");
    AWAIT(SIM_NUMBER("get mecom:3 baud") == 1000000);
    for (size_t i = 0; i < bench.device_count; i++)
        await_polls(bench.devices[i]);
    sensorhal_poller_stop(bench.poller);
    ck_assert_double_eq(SIM_NUMBER("get mecom:2 baud"), 57600);
    ck_assert_double_eq(SIM_NUMBER("get mecom:3 baud"), 57600);
}

START_TEST(a_change_of_rate_that_fails_once_is_soon_tried_again)
{
    start_fast("tec:2");
    SIM("fault ignore on=CS count=3");
    add("mecom:2", 20);
    bench_poll(0);
    AWAIT(SIM_NUMBER("get mecom:2 baud") == 1000000);
    ck_assert_double_eq(SIM_NUMBER("count mecom:2 faults"), 3);
}

START_TEST(a_device_that_was_left_at_the_fast_rate_is_found)
{
    start_fast("tec:2,baud=1000000");

    sensorhal_device *const device = add("mecom:2", 20);
    bench_poll(0);
    await_polls(device);
}

START_TEST(the_fast_rate_is_kept_alive_between_slow_polls)
{
    start_fast("tec:2");

    sensorhal_device *const device = add("mecom:2", 3600 * 1000);
    bench_poll(0);
    AWAIT(SIM_NUMBER("get mecom:2 baud") == 1000000);

    /* A second poll proves the new rate at once. Any request after that is there to keep it. */
    AWAIT(health_of(device).reads == 2);
    SIM("forget all");
    AWAIT(SIM_NUMBER("count mecom:2 requests") >= 1);
    ck_assert_double_eq(SIM_NUMBER("get mecom:2 baud"), 1000000);
    ck_assert_uint_eq(health_of(device).reads, 2);
}

void add_tests(TCase *tests)
{
    bench_use(tests);
    tcase_add_test(tests, polling_follows_both_protocols_and_only_reads);
    tcase_add_test(tests, a_point_that_is_not_polled_is_absent);
    tcase_add_test(tests, a_silent_device_goes_offline_after_a_second_and_returns);
    tcase_add_loop_test(tests, a_port_that_is_missing_at_the_start_is_waited_for, 0, 2);
    tcase_add_test(tests, another_model_is_offline_at_once_and_for_good);
    tcase_add_test(tests, the_queue_keeps_the_newest_samples_behind_a_descriptor);
    tcase_add_loop_test(tests, the_watchdog_is_set_only_on_request_and_again_after_a_restart, 0, 2);
    tcase_add_test(tests, the_fast_rate_is_taken_up_regained_and_given_back);
    tcase_add_test(tests, a_change_of_rate_that_fails_once_is_soon_tried_again);
    tcase_add_test(tests, a_device_that_was_left_at_the_fast_rate_is_found);
    tcase_add_test(tests, the_fast_rate_is_kept_alive_between_slow_polls);
}
