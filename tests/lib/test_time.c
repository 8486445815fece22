/* Time that nobody saw: a suspend, and a name server that does not answer. */
#include "tests/support/bench.h"

#include <netdb.h>
#include <stdatomic.h>
#include <stdio.h>

/* The linker sends the library's calls here; see local.mk. */
/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
int __real_clock_gettime(clockid_t clock, struct timespec *time);
int __wrap_clock_gettime(clockid_t clock, struct timespec *time);
int __real_getaddrinfo(const char *host, const char *service, const struct addrinfo *hints,
                       struct addrinfo **found);
int __wrap_getaddrinfo(const char *host, const char *service, const struct addrinfo *hints,
                       struct addrinfo **found);

static atomic_int suspended_ms;
static atomic_bool name_server_answers;
static atomic_int questions;

/* As clock_gettime(2) has it, only the monotonic clock leaves a suspend out. */
int __wrap_clock_gettime(clockid_t clock, struct timespec *time)
{
    const int result = __real_clock_gettime(clock, time);

    if (clock == CLOCK_BOOTTIME || clock == CLOCK_REALTIME)
        *time = timespec_of(SECONDS(time->tv_sec) + time->tv_nsec + MILLISECONDS(suspended_ms));
    return result;
}

int __wrap_getaddrinfo(const char *host, const char *service, const struct addrinfo *hints,
                       struct addrinfo **found)
{
    if (strcmp(host, "rack.invalid") != 0 || hints->ai_flags & AI_NUMERICHOST)
        return __real_getaddrinfo(host, service, hints, found);
    questions++;
    while (!name_server_answers)
        nanosleep(&(struct timespec){.tv_nsec = MILLISECONDS(1)}, NULL);
    return __real_getaddrinfo("127.0.0.1", service, hints, found);
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

START_TEST(a_sample_from_before_a_suspend_is_old)
{
    bench_start("tec:2");

    sensorhal_device *const device =
        bench_create((struct device_setup){.address = "mecom:2", .poll_ms = 60000});
    ASSERT_OK(sensorhal_device_connect(device, &bench.error));
    read_sample(device, "tec1.temperature");
    ck_assert_int_eq(latest_sample(device, "tec1.temperature").quality, SENSORHAL_GOOD);
    suspended_ms = 3600 * 1000;
    ck_assert_int_eq(latest_sample(device, "tec1.temperature").quality, SENSORHAL_OFFLINE);
    ck_assert_uint_ge(latest_sample(device, "tec1.temperature").age_ms, 3600000);
}

START_TEST(a_poll_that_fell_due_in_a_suspend_is_made_after_it)
{
    bench_start("tec:2");

    sensorhal_device *const device =
        bench_create((struct device_setup){.address = "mecom:2", .poll_ms = 3600000});
    bench_poll(0);
    AWAIT(health_of(device).reads == 1);
    suspended_ms = 3601 * 1000;
    AWAIT(health_of(device).reads == 2);
}

static void suspend_at_fifth_frame(const sensorhal_bus *bus, sensorhal_trace_kind kind,
                                   const char *text, void *frames)
{
    (void)bus;
    (void)text;
    if (kind == SENSORHAL_TRACE_RECEIVED && ++*(int *)frames == 5)
        suspended_ms = 100 * 1000;
}

START_TEST(a_wait_does_not_count_a_suspend_as_observed)
{
    int frames = 0;

    bench_start("tec:2");

    sensorhal_device *const device = bench_open("mecom:2");
    sensorhal_bus_set_trace(bench.bus, suspend_at_fifth_frame, &frames);
    ASSERT_FAILS(sensorhal_device_wait(device, point_named(device, "tec1.temperature"), 0, 50,
                                       50000, 101000, NULL, &bench.error),
                 SENSORHAL_E_TIMEOUT, "timed out");
    sensorhal_bus_set_trace(bench.bus, NULL, NULL);
}

static void suspend_briefly(const sensorhal_bus *bus, sensorhal_trace_kind kind, const char *text,
                            void *frames)
{
    (void)bus;
    (void)text;
    if (kind == SENSORHAL_TRACE_RECEIVED && ++*(int *)frames > 2)
        suspended_ms += 400;
}

START_TEST(nor_does_it_count_many_short_ones)
{
    int frames = 0;

    bench_start("tec:2");

    sensorhal_device *const device = bench_open("mecom:2");
    sensorhal_bus_set_trace(bench.bus, suspend_briefly, &frames);
    ASSERT_FAILS(sensorhal_device_wait(device, point_named(device, "tec1.temperature"), 0, 50, 3000,
                                       5000, NULL, &bench.error),
                 SENSORHAL_E_TIMEOUT, "timed out");
    sensorhal_bus_set_trace(bench.bus, NULL, NULL);
}

START_TEST(a_write_from_before_a_suspend_is_not_sent_after_it)
{
    int frames = 4;

    bench_start("tec:2");

    sensorhal_device *const device = bench_open("mecom:2");
    sensorhal_bus_set_timeout(bench.bus, 5000);
    sensorhal_bus_set_trace(bench.bus, suspend_at_fifth_frame, &frames);
    ASSERT_FAILS(sensorhal_device_set(device, "tec1.enable", 1, &bench.error), SENSORHAL_E_BUSY,
                 "waited too long");
    sensorhal_bus_set_trace(bench.bus, NULL, NULL);
    ck_assert_str_eq(SIM("changes mecom:2"), "");
}

START_TEST(a_name_server_is_not_waited_for_but_its_late_answer_counts)
{
    char port[64];
    sensorhal_bus *bus;
    sensorhal_device *device;

    bench_start("--tcp tec:2");
    snprintf(port, sizeof port, "tcp://rack.invalid%s", strrchr(sim_line_port(bench.line), ':'));
    ASSERT_OK(
        bus_create(&(struct bus_setup){.port = port, .timeout_ms = 10000}, &bus, &bench.error));
    for (int i = 0; i < 2; i++)
        ASSERT_FAILS(sensorhal_device_open(bus, "mecom:2", &device, &bench.error), SENSORHAL_E_PORT,
                     "the name server has not answered");
    name_server_answers = true;
    ASSERT_OK(sensorhal_device_open(bus, "mecom:2", &device, &bench.error));
    ck_assert_int_eq(questions, 1);
    sensorhal_device_close(device);
    sensorhal_bus_close(bus);
}

void add_tests(TCase *tests)
{
    bench_use(tests);
    tcase_add_test(tests, a_sample_from_before_a_suspend_is_old);
    tcase_add_test(tests, a_poll_that_fell_due_in_a_suspend_is_made_after_it);
    tcase_add_test(tests, a_wait_does_not_count_a_suspend_as_observed);
    tcase_add_test(tests, nor_does_it_count_many_short_ones);
    tcase_add_test(tests, a_write_from_before_a_suspend_is_not_sent_after_it);
    tcase_add_test(tests, a_name_server_is_not_waited_for_but_its_late_answer_counts);
}
