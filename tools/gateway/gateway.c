/* The gateway's life: its start, its signals and timers, and its end. */
#include "tools/gateway/gateway.h"

#include "tools/common/clock.h"
#include "tools/gateway/reload.h"
#include "tools/gateway/shared/system.h"

#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

enum { TICK_MS = 2, PINGS_PER_WATCHDOG = 3 };

enum gateway_event {
    EVENT_SIGINT,
    EVENT_SIGTERM,
    EVENT_SIGHUP,
    EVENT_DURATION,
    EVENT_WATCHDOG,
    EVENT_TICK, /* Runs only during a reload and at the end. */
    GATEWAY_EVENTS
};

struct gateway {
    struct gateway_options options;
    struct log *log;
    struct event_base *base;
    struct event *events[GATEWAY_EVENTS];
    struct notifier notifier;
    struct modbus_server server; /* Its context has the present rig, which is freed here. */
    struct service_ports services;
    struct reload reload;
    size_t observers_started;
    bool finishing;
    sensorhal_error failure; /* Why the loop ended, if nobody asked it to. */
};

static struct served_rig *served_rig(const struct gateway *gateway)
{
    return gateway->server.context.served;
}

static void start_timer(struct gateway *gateway, enum gateway_event timer, int64_t ms)
{
    add_with_timeout(gateway->events[timer], ms);
}

static void on_tick(evutil_socket_t unused, short events, void *user)
{
    struct gateway *const gateway = user;

    (void)unused;
    (void)events;
    if (reload_advance(&gateway->reload, &gateway->failure) != SENSORHAL_OK) {
        event_base_loopbreak(gateway->base);
        return;
    }
    write_queue_retry(&gateway->server.writes);

    const bool reloading = gateway->reload.wanted || gateway->reload.phase != RELOAD_IDLE;
    const bool is_idle =
        TAILQ_EMPTY(&gateway->server.writes.unended) && service_ports_are_idle(&gateway->services);
    if (reloading || (gateway->finishing && !is_idle))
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
    gateway->finishing = gateway->reload.stopping = true;
    gateway->reload.wanted = false;
    listener_close(&gateway->server.listener);
    service_ports_disconnect(&gateway->services);
    write_queue_turn_away(&gateway->server.writes);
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
    if (sensorhal_poller_stall_ms(served_rig(gateway)->poller) < limit_ms)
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
    if (!gateway->base)
        return gateway_lacks(error, "the event loop");
    for (size_t i = 0; i < GATEWAY_EVENTS; i++) {
        const bool is_signal = table[i].signal_number >= 0;

        gateway->events[i] =
            event_new(gateway->base, table[i].signal_number, is_signal ? EV_SIGNAL | EV_PERSIST : 0,
                      table[i].handle, gateway);
        if (!gateway->events[i] || (is_signal && event_add(gateway->events[i], NULL) != 0))
            return gateway_lacks(error, "the event loop");
    }
    return SENSORHAL_OK;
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

    struct served_rig *served = NULL;
    sensorhal_status status = make_events(gateway, error);
    if (status == SENSORHAL_OK)
        status = served_rig_open(options->rig_path, options->listen, options->trace, gateway->log,
                                 &served, error);
    if (status != SENSORHAL_OK)
        return status;
    status = modbus_server_open(&gateway->server, gateway->base, gateway->log, served, error);
    gateway->services = (struct service_ports){gateway->base, gateway->log,
                                               .arrivals = gateway->server.context.arrivals};
    if (status == SENSORHAL_OK)
        status = service_ports_prepare(&gateway->services, served, error);
    if (status == SENSORHAL_OK)
        status = listener_move(&gateway->server.listener, &served->listen, error);
    if (status == SENSORHAL_OK)
        status = served_rig_start(served, NULL, error);
    if (status == SENSORHAL_OK)
        service_ports_follow(&gateway->services, served);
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
    made->reload.options = &made->options;
    made->reload.notifier = &made->notifier;
    made->reload.services = &made->services;
    made->reload.server = &made->server;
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
        start_timer(gateway, EVENT_DURATION, gateway->options.duration_ns / NS_PER_MS);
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
    modbus_server_disconnect(&gateway->server);
    service_ports_disconnect(&gateway->services);
    reload_close(&gateway->reload);
    served_rig_close(served_rig(gateway));
    service_ports_close(&gateway->services);
    modbus_server_close(&gateway->server);
    log_close(gateway->log);

    /* Signals are given back last, so that a second one cannot leave a line at its fast rate. */
    for (size_t i = 0; i < GATEWAY_EVENTS; i++) {
        if (gateway->events[i])
            event_free(gateway->events[i]);
    }
    if (gateway->base)
        event_base_free(gateway->base);
    notifier_close(&gateway->notifier);
    free(gateway);
}

const sensorhal_rig *gateway_rig(const struct gateway *gateway)
{
    return served_rig(gateway)->rig;
}

const struct endpoint_name *gateway_endpoint(const struct gateway *gateway)
{
    return &gateway->server.listener.name;
}

const struct endpoint_name *gateway_service(const struct gateway *gateway, const sensorhal_bus *bus)
{
    return service_ports_find(&gateway->services, bus);
}

struct log *gateway_log(const struct gateway *gateway)
{
    return gateway->log;
}

uint32_t gateway_stall_ms(const struct gateway *gateway)
{
    return sensorhal_poller_stall_ms(served_rig(gateway)->poller);
}

const struct gateway_counters *gateway_counters(const struct gateway *gateway)
{
    return &gateway->server.context.counters;
}

void gateway_each_client(const struct gateway *gateway, gateway_client_fn each, void *user)
{
    const int64_t now = steady_ms();

    for (const struct connection *connection = TAILQ_FIRST(&gateway->server.connections.list);
         connection; connection = TAILQ_NEXT(connection, link)) {
        const int64_t idle = now - connection->active_ms;

        each(&connection->client.shown, idle < UINT32_MAX ? (uint32_t)idle : UINT32_MAX, user);
    }
}

const struct gateway_record *gateway_record(const struct gateway *gateway,
                                            enum gateway_history history, size_t index)
{
    return history_get(&gateway->server.context.histories[history], index);
}
