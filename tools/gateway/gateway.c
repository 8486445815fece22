/* The gateway's life: its start, its signals and timers, and its end. */
#include "tools/gateway/gateway.h"

#include "tools/gateway/shared/system.h"
#include "tools/gateway/state.h"

#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

enum { TICK_MS = 2, PINGS_PER_WATCHDOG = 3 };

static void start_timer(struct gateway *gateway, enum gateway_event timer, int64_t ms)
{
    add_with_timeout(gateway->events[timer], ms);
}

static void on_tick(evutil_socket_t unused, short events, void *user)
{
    struct gateway *const gateway = user;

    (void)unused;
    (void)events;
    if (reload_advance(gateway, &gateway->failure) != SENSORHAL_OK) {
        event_base_loopbreak(gateway->base);
        return;
    }
    write_queue_retry(&gateway->writes);

    const bool reloading = gateway->reload.wanted || gateway->reload.phase != RELOAD_IDLE;
    if (reloading || (gateway->finishing && !TAILQ_EMPTY(&gateway->writes.unended)))
        start_timer(gateway, EVENT_TICK, TICK_MS);
    else if (gateway->finishing)
        event_base_loopexit(gateway->base, NULL); /* The answers that are due still go out. */
}

static void on_stop(evutil_socket_t signal_number, short events, void *user)
{
    struct gateway *const gateway = user;

    (void)signal_number;
    (void)events;
    if (gateway->finishing)
        return;
    log_always(gateway->log, "stopping; the outputs stay as they are");
    notifier_send(&gateway->notifier, "STOPPING=1");
    gateway->finishing = true;
    gateway->reload.wanted = false;
    listener_close(&gateway->listener);
    write_queue_turn_away(&gateway->writes);
    start_timer(gateway, EVENT_TICK, 0);
}

static void on_hangup(evutil_socket_t signal_number, short events, void *user)
{
    struct gateway *const gateway = user;

    if (!gateway->options.hangup_reloads) {
        on_stop(signal_number, events, user);
    } else if (!gateway->finishing) {
        gateway->reload.wanted = true;
        start_timer(gateway, EVENT_TICK, 0);
    }
}

/* That this runs shows that the loop is alive. The buses' threads have to be as well. */
static void on_watchdog(evutil_socket_t unused, short events, void *user)
{
    struct gateway *const gateway = user;
    const int64_t limit_ms = gateway->notifier.watchdog_ms;

    (void)unused;
    (void)events;
    if (sensorhal_poller_stall_ms(gateway->served->poller) < limit_ms)
        notifier_send(&gateway->notifier, "WATCHDOG=1");
    else
        log_event(gateway->log, "a line's thread is stuck, so the watchdog is not being fed");
    start_timer(gateway, EVENT_WATCHDOG, limit_ms / PINGS_PER_WATCHDOG + 1);
}

static sensorhal_status make_events(struct gateway *gateway, sensorhal_error *error)
{
    static const struct {
        int signal_number; /* -1 for a timer. */
        event_callback_fn handle;
    } table[GATEWAY_EVENTS] = {
        [EVENT_SIGINT] = {SIGINT, on_stop},   [EVENT_SIGTERM] = {SIGTERM, on_stop},
        [EVENT_SIGHUP] = {SIGHUP, on_hangup}, [EVENT_DURATION] = {-1, on_stop},
        [EVENT_WATCHDOG] = {-1, on_watchdog}, [EVENT_TICK] = {-1, on_tick},
    };

    gateway->base = event_base_new();
    gateway->modbus = modbus_new_tcp(NULL, 0);
    if (!gateway->base || !gateway->modbus)
        return gateway_lacks(error, "the event loop");
    for (size_t i = 0; i < GATEWAY_EVENTS; i++) {
        const bool is_signal = table[i].signal_number >= 0;

        gateway->events[i] =
            event_new(gateway->base, table[i].signal_number, is_signal ? EV_SIGNAL | EV_PERSIST : 0,
                      table[i].handle, gateway);
        if (!gateway->events[i] || (is_signal && event_add(gateway->events[i], NULL) != 0))
            return gateway_lacks(error, "the event loop");
    }
    return write_queue_open(&gateway->writes, gateway, error);
}

static void prepare_process(void)
{
    struct rlimit limit;

    signal(SIGPIPE, SIG_IGN);
    /* The usual soft limit is low for the sake of select(), which the gateway does not use. */
    if (getrlimit(RLIMIT_NOFILE, &limit) == 0) {
        limit.rlim_cur = limit.rlim_max;
        setrlimit(RLIMIT_NOFILE, &limit);
    }
}

static sensorhal_status start(struct gateway *gateway, sensorhal_error *error)
{
    const struct gateway_options *const options = &gateway->options;

    gateway->log = log_open(STDERR_FILENO, options->log_prefix ? options->log_prefix : "");
    if (!gateway->log)
        return gateway_lacks(error, "the log");
    gateway->arrivals = arrivals_open();
    if (!gateway->arrivals)
        return gateway_lacks(error, "a thread");

    sensorhal_status status = make_events(gateway, error);
    if (status == SENSORHAL_OK)
        status = served_rig_open(options, gateway->log, &gateway->served, error);
    if (status == SENSORHAL_OK)
        status = listener_move(gateway, &gateway->served->listen, error);
    if (status == SENSORHAL_OK)
        status = served_rig_start(gateway->served, NULL, error);
    while (status == SENSORHAL_OK && gateway->observers_started < options->observer_count) {
        const struct gateway_observer *const observer =
            &options->observers[gateway->observers_started];

        if (observer->start)
            status = observer->start(observer->user, gateway, gateway->base, error);
        if (status == SENSORHAL_OK)
            gateway->observers_started++;
    }
    return status;
}

sensorhal_status gateway_open(const struct gateway_options *options, struct gateway **gateway,
                              sensorhal_error *error)
{
    struct gateway *const made = calloc(1, sizeof *made);

    if (!made)
        return gateway_lacks(error, "the gateway");
    made->options = *options;
    made->started_ms = steady_ms();
    made->counters.started_ns = utc_ns();
    TAILQ_INIT(&made->clients);
    prepare_process();
    notifier_open(&made->notifier);

    const sensorhal_status status = start(made, error);
    if (status == SENSORHAL_OK)
        *gateway = made;
    else
        gateway_close(made);
    return status;
}

sensorhal_status gateway_run(struct gateway *gateway, sensorhal_error *error)
{
    if (gateway->options.duration_ns > 0)
        start_timer(gateway, EVENT_DURATION, gateway->options.duration_ns / 1000000);
    if (gateway->notifier.watchdog_ms > 0)
        start_timer(gateway, EVENT_WATCHDOG, 0);
    notifier_send(&gateway->notifier, "READY=1");
    if (event_base_dispatch(gateway->base) < 0)
        return gateway_fail(error, SENSORHAL_E_SYSTEM, "the event loop failed");
    *error = gateway->failure;
    return (sensorhal_status)error->status;
}

void gateway_close(struct gateway *gateway)
{
    if (!gateway)
        return;
    while (gateway->observers_started > 0) {
        const struct gateway_observer *const observer =
            &gateway->options.observers[--gateway->observers_started];

        if (observer->stop)
            observer->stop(observer->user);
    }
    listener_close(&gateway->listener);
    for (struct connection *client = TAILQ_FIRST(&gateway->clients), *next; client; client = next) {
        next = TAILQ_NEXT(client, link);
        connection_close(client);
    }
    arrivals_close(gateway->arrivals);
    reload_close(&gateway->reload);
    served_rig_close(gateway->served);
    write_queue_close(&gateway->writes);
    log_close(gateway->log);

    /* Signals are given back last, so that a second one cannot leave a line at its fast rate. */
    for (size_t i = 0; i < GATEWAY_EVENTS; i++) {
        if (gateway->events[i])
            event_free(gateway->events[i]);
    }
    if (gateway->base)
        event_base_free(gateway->base);
    modbus_free(gateway->modbus);
    notifier_close(&gateway->notifier);
    free(gateway);
}
