/* A simulated line with the library on it. Whatever goes wrong in here fails the test. */
#ifndef TESTS_SUPPORT_BENCH_H
#define TESTS_SUPPORT_BENCH_H

#include "lib/base/clock.h"
#include "lib/bus/bus.h"
#include "lib/device/device.h"
#include "lib/device/settings.h"
#include "tests/support/sim.h"
#include "tests/support/suite.h"

enum { BENCH_DEVICES = 8 };

/* Check runs each test in a process of its own, so there is one of these. */
extern struct bench {
    struct sim_line *line;
    sensorhal_bus *bus;
    sensorhal_poller *poller;
    sensorhal_device *devices[BENCH_DEVICES];
    size_t device_count;
    sensorhal_error error;
} bench;

/* Has every test end with bench_stop(). */
void bench_use(TCase *tests);
void bench_stop(void);

/* Takes the words of sim_start(). No answer that is sent is ever too late, even on a busy machine.
 */
void bench_start(const char *words);
void bench_start_bus(const char *words, struct bus_setup setup);

/* For tests of silence: shortens the timeout. */
void bench_expect_silence(void);

sensorhal_device *bench_open(const char *address);
sensorhal_device *bench_create(struct device_setup setup); /* Does no I/O. */

/* Starts a poller on all the devices so far. Set up `bench.poller` first to give it a callback. */
void bench_poll(uint32_t flags);

sensorhal_point point_named(sensorhal_device *device, const char *name);
double value_of(sensorhal_device *device, const char *name);
sensorhal_sample read_sample(sensorhal_device *device, const char *name);
sensorhal_sample latest_sample(sensorhal_device *device, const char *name);
sensorhal_link link_of(sensorhal_device *device);
sensorhal_health health_of(sensorhal_device *device);

/* A child that keeps all that it has inherited, until it is ended or its parent is. */
pid_t fork_idle_child(void);
void end_child(pid_t child);

#define SIM(...) sim_do(bench.line, __VA_ARGS__)
#define SIM_NUMBER(...) sim_number(bench.line, __VA_ARGS__)

/* `call` must take `&bench.error`. */
#define ASSERT_OK(call) ck_assert_msg((call) == SENSORHAL_OK, "%s", bench.error.message)
#define ASSERT_FAILS(call, expected, words) assert_failure(call, expected, words, __LINE__)
void assert_failure(sensorhal_status status, sensorhal_status expected, const char *words,
                    int line);

#define AWAIT(condition)                                               \
    for (const int64_t end_ns = now_ns() + SECONDS(30); !(condition);) \
    await_again(end_ns, #condition)
void await_again(int64_t end_ns, const char *condition);

#endif
