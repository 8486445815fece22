/* A simulated line with the library on it. */
#include "tests/support/bench.h"

#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

enum { PATIENT_MS = 3000, IMPATIENT_MS = 80 };

struct bench bench;

void bench_stop(void)
{
    sensorhal_poller_close(bench.poller);
    for (size_t i = 0; i < bench.device_count; i++)
        sensorhal_device_close(bench.devices[i]);
    sensorhal_bus_close(bench.bus);
    if (bench.line)
        sim_stop(bench.line);
    memset(&bench, 0, sizeof bench);
}

void bench_use(TCase *tests)
{
    tcase_add_checked_fixture(tests, NULL, bench_stop);
}

void bench_start_bus(const char *words, struct bus_setup setup)
{
    bench.line = sim_start(words);
    setup.port = sim_line_port(bench.line);
    ASSERT_OK(bus_create(&setup, &bench.bus, &bench.error));
}

void bench_start(const char *words)
{
    bench_start_bus(words, (struct bus_setup){.timeout_ms = PATIENT_MS});
}

void bench_expect_silence(void)
{
    sensorhal_bus_set_timeout(bench.bus, IMPATIENT_MS);
}

sensorhal_device *bench_open(const char *address)
{
    ASSERT_OK(sensorhal_device_open(bench.bus, address, &bench.devices[bench.device_count],
                                    &bench.error));
    return bench.devices[bench.device_count++];
}

sensorhal_device *bench_create(struct device_setup setup)
{
    ASSERT_OK(device_create(bench.bus, &setup, &bench.devices[bench.device_count], &bench.error));
    return bench.devices[bench.device_count++];
}

void bench_poll(uint32_t flags)
{
    if (!bench.poller)
        ASSERT_OK(sensorhal_poller_open(&bench.poller, &bench.error));
    for (size_t i = 0; i < bench.device_count; i++)
        ASSERT_OK(sensorhal_poller_add(bench.poller, bench.devices[i], &bench.error));
    ASSERT_OK(sensorhal_poller_start(bench.poller, flags, &bench.error));
}

sensorhal_point point_named(sensorhal_device *device, const char *name)
{
    sensorhal_point point;

    ASSERT_OK(sensorhal_device_find_point(device, name, &point, &bench.error));
    return point;
}

double value_of(sensorhal_device *device, const char *name)
{
    double value;

    ASSERT_OK(sensorhal_device_get(device, name, &value, &bench.error));
    return value;
}

sensorhal_sample read_sample(sensorhal_device *device, const char *name)
{
    const sensorhal_point point = point_named(device, name);
    sensorhal_sample sample;

    ASSERT_OK(sensorhal_device_read(device, &point, 1, &sample, &bench.error));
    return sample;
}

sensorhal_sample latest_sample(sensorhal_device *device, const char *name)
{
    sensorhal_point point;
    sensorhal_sample sample;

    sensorhal_device_find_point(device, name, &point, NULL);
    sensorhal_device_latest(device, &point, 1, &sample);
    return sample;
}

sensorhal_link link_of(sensorhal_device *device)
{
    return sensorhal_device_latest(device, NULL, 0, NULL);
}

sensorhal_health health_of(sensorhal_device *device)
{
    sensorhal_health health;

    sensorhal_device_get_health(device, &health);
    return health;
}

void assert_failure(sensorhal_status status, sensorhal_status expected, const char *words, int line)
{
    ck_assert_msg(status == expected && bench.error.status == (int32_t)expected &&
                      strstr(bench.error.message, words),
                  "line %d: expected \"%s\" with \"%s\", got \"%s\": %s", line,
                  sensorhal_status_name(expected), words, sensorhal_status_name(status),
                  status == SENSORHAL_OK ? "" : bench.error.message);
}

void await_again(int64_t end_ns, const char *condition)
{
    const struct timespec pause = timespec_of(MILLISECONDS(2));

    if (now_ns() > end_ns)
        ck_abort_msg("waited in vain for %s", condition);
    nanosleep(&pause, NULL);
}

pid_t fork_idle_child(void)
{
    const pid_t child = fork();

    if (child == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        for (;;)
            pause();
    }
    ck_assert_int_gt(child, 0);
    return child;
}

void end_child(pid_t child)
{
    kill(child, SIGKILL);
    ck_assert_int_eq(waitpid(child, NULL, 0), child);
}
