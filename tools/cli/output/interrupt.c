/* Ctrl-C, SIGTERM and SIGHUP. */
#include "tools/cli/output/interrupt.h"

#include "tools/common/clock.h"
#include "tools/common/count.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdatomic.h>

static const int signals[] = {SIGINT, SIGTERM, SIGHUP};

enum { SIGNAL_COUNT = COUNT_OF(signals) };

/* A signal handler takes no argument, so what it needs has to be global. */
static struct {
    atomic_int caught;
    sensorhal_bus *const *_Atomic buses;
    atomic_size_t bus_count;
} state;

static void on_signal(int number)
{
    const int saved_errno = errno;

    state.caught = number;
    for (size_t i = 0; i < state.bus_count; i++)
        sensorhal_bus_cancel(state.buses[i]);
    errno = saved_errno;
}

void interrupt_catch(void)
{
    const struct sigaction action = {.sa_handler = on_signal};

    for (size_t i = 0; i < SIGNAL_COUNT; i++) {
        struct sigaction before;

        /* A log that was started with nohup has to outlive its terminal. */
        sigaction(signals[i], NULL, &before);
        if (signals[i] != SIGHUP || before.sa_handler != SIG_IGN)
            sigaction(signals[i], &action, NULL);
    }
}

void interrupt_set_buses(sensorhal_bus *const *buses, size_t count)
{
    state.bus_count = 0;
    state.buses = buses;
    state.bus_count = count;
}

bool interrupted(void)
{
    return state.caught != 0;
}

bool interrupt_await_input(int descriptor, int64_t deadline_ns)
{
    struct pollfd input = {.fd = descriptor, .events = POLLIN};
    sigset_t blocked;
    sigset_t before;
    int ready = 0;

    /* Blocked but within ppoll(), so that no signal slips in between the test and the sleep. */
    sigemptyset(&blocked);
    for (size_t i = 0; i < SIGNAL_COUNT; i++)
        sigaddset(&blocked, signals[i]);
    pthread_sigmask(SIG_BLOCK, &blocked, &before);
    for (int64_t left = 1; ready <= 0 && left > 0 && !interrupted();) {
        const int64_t now = steady_ns();

        left = deadline_ns > now ? deadline_ns - now : 0;

        /* The clock of ppoll() stands still in a suspend. */
        const int64_t step = left < NS_PER_S ? left : NS_PER_S;
        const struct timespec span = {(time_t)(step / NS_PER_S), (long)(step % NS_PER_S)};
        ready = ppoll(&input, 1, &span, &before);
    }
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return ready > 0 && !interrupted();
}

bool interrupt_sleep_until(int64_t deadline_ns)
{
    interrupt_await_input(-1, deadline_ns);
    return !interrupted();
}

void interrupt_resend(void)
{
    const int number = state.caught;

    if (number != 0) {
        signal(number, SIG_DFL);
        raise(number);
    }
}
