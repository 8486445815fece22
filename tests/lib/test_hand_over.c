/* One poller taking over from another. tests/gateway/test_reload.py has what a reload keeps. */
#include "tests/support/bench.h"

static struct {
    sensorhal_bus *bus;
    sensorhal_device *device;
    sensorhal_poller *poller;
} next;

static const struct device_setup hourly = {.address = "mecom:2", .poll_ms = 3600 * 1000};

static void start(void)
{
    bench_start("tec:2,1000:1=42");

    sensorhal_device *const device = bench_create(hourly);
    bench_poll(0);
    AWAIT(link_of(device) == SENSORHAL_LINK_ONLINE);

    const struct bus_setup setup = {.port = sim_line_port(bench.line), .timeout_ms = 5000};
    ASSERT_OK(bus_create(&setup, &next.bus, &bench.error));
    ASSERT_OK(device_create(next.bus, &hourly, &next.device, &bench.error));
    ASSERT_OK(sensorhal_poller_open(&next.poller, &bench.error));
    ASSERT_OK(sensorhal_poller_add(next.poller, next.device, &bench.error));
}

static void close_next(void)
{
    sensorhal_poller_close(next.poller);
    sensorhal_device_close(next.device);
    sensorhal_bus_close(next.bus);
}

static const bool old_has_stopped[] = {false, true};

START_TEST(the_new_handle_goes_on_whether_or_not_the_old_poller_runs)
{
    start();
    if (old_has_stopped[_i])
        sensorhal_poller_stop(bench.poller);
    ASSERT_OK(sensorhal_poller_take_over(next.poller, bench.poller, 0, &bench.error));
    ck_assert_double_eq(latest_sample(next.device, "tec1.temperature").value, 42);
    ASSERT_OK(sensorhal_device_set(next.device, "tec1.target", 30, &bench.error));
    ck_assert_str_eq(SIM("changes mecom:2"), "3000:1=30");
    ck_assert_uint_eq(health_of(next.device).identifications, 1);
    close_next();
}

START_TEST(the_new_poller_may_be_closed_first)
{
    start();
    ASSERT_OK(sensorhal_poller_take_over(next.poller, bench.poller, 0, &bench.error));
    close_next();
    ck_assert_double_eq(value_of(bench.devices[0], "tec1.temperature"), 42);
}

START_TEST(a_bus_in_use_and_a_second_take_over_are_refused)
{
    sensorhal_poller *other;

    start();
    ASSERT_OK(sensorhal_poller_open(&other, &bench.error));
    ASSERT_OK(sensorhal_poller_add(other, bench.devices[0], &bench.error));
    ASSERT_FAILS(sensorhal_poller_take_over(other, bench.poller, 0, &bench.error),
                 SENSORHAL_E_INVALID, "buses that have not been used");
    ASSERT_OK(sensorhal_poller_take_over(next.poller, bench.poller, 0, &bench.error));
    ASSERT_FAILS(sensorhal_poller_take_over(other, bench.poller, 0, &bench.error),
                 SENSORHAL_E_INVALID, "replaced already");
    sensorhal_poller_close(other);
    close_next();
}

void add_tests(TCase *tests)
{
    bench_use(tests);
    ADD_TABLE_TEST(tests, the_new_handle_goes_on_whether_or_not_the_old_poller_runs,
                   old_has_stopped);
    tcase_add_test(tests, the_new_poller_may_be_closed_first);
    tcase_add_test(tests, a_bus_in_use_and_a_second_take_over_are_refused);
}
