/* The part of monitoring that runs in the gateway's loop. */
#include "tools/gateway/monitor/monitor.h"

#include "tools/gateway/monitor/collector.h"
#include "tools/gateway/monitor/worker.h"
#include "tools/gateway/mqtt/mqtt.h"
#include "tools/gateway/shared/system.h"

#include <event2/event.h>
#include <stdio.h>
#include <string.h>

/* Returns where HTTP is to be served, or NULL. */
static const char *http_address(const struct monitor *monitor)
{
    const char *const address =
        monitor->http ? monitor->http
                      : sensorhal_rig_setting(gateway_rig(monitor->gateway), "gateway", "http");

    return address && strcmp(address, "off") != 0 ? address : NULL;
}

static bool wants_mqtt(const struct monitor *monitor)
{
    return sensorhal_rig_setting(gateway_rig(monitor->gateway), "mqtt", "broker") != NULL;
}

static bool is_wanted(const struct monitor *monitor)
{
    return http_address(monitor) || wants_mqtt(monitor);
}

/* Between two steps of a snapshot, the loop serves whoever is waiting. */
static void on_timer(evutil_socket_t unused, short events, void *user)
{
    struct monitor *const monitor = user;
    struct snapshot *snapshot;

    (void)unused;
    (void)events;
    if (!collector_step(monitor->collector, http_address(monitor), &snapshot)) {
        add_with_timeout(monitor->timer, 0);
        return;
    }
    if (snapshot)
        worker_post(monitor->worker, snapshot);
    /* The worker learns from a last snapshot that nothing is wanted any more. */
    if (is_wanted(monitor) || !snapshot)
        add_with_timeout(monitor->timer, SNAPSHOT_PERIOD_MS);
}

static void switch_off(struct monitor *monitor)
{
    worker_close(monitor->worker);
    collector_close(monitor->collector);
    monitor->worker = NULL;
    monitor->collector = NULL;
}

static sensorhal_status switch_on(struct monitor *monitor, const char *address,
                                  sensorhal_error *error)
{
    monitor->collector = collector_open(monitor->gateway);

    const sensorhal_status status =
        monitor->collector
            ? worker_open(monitor->gateway, address, &monitor->page, &monitor->worker, error)
            : gateway_lacks(error, "room for monitoring");
    if (status == SENSORHAL_OK)
        add_with_timeout(monitor->timer, 0);
    else
        switch_off(monitor);
    return status;
}

static void stop(void *user)
{
    struct monitor *const monitor = user;

    switch_off(monitor);
    event_free(monitor->timer);
}

static sensorhal_status start(void *user, const struct gateway *gateway, struct event_base *base,
                              sensorhal_error *error)
{
    struct monitor *const monitor = user;

    monitor->gateway = gateway;
    monitor->timer = evtimer_new(base, on_timer, monitor);
    if (!monitor->timer)
        return gateway_lacks(error, "a timer");

    sensorhal_status status = wants_mqtt(monitor) ? mqtt_check_support(error) : SENSORHAL_OK;
    if (status == SENSORHAL_OK && is_wanted(monitor))
        status = switch_on(monitor, http_address(monitor), error);
    if (status != SENSORHAL_OK)
        stop(monitor);
    return status;
}

static void rig_leaving(void *user)
{
    const struct monitor *const monitor = user;

    if (monitor->worker)
        worker_suspend_access(monitor->worker);
}

static void rig_changed(void *user)
{
    struct monitor *const monitor = user;
    struct log *const log = gateway_log(monitor->gateway);
    sensorhal_error error;

    if (wants_mqtt(monitor) && mqtt_check_support(&error) != SENSORHAL_OK)
        log_always(log, "%s", error.message);
    if (monitor->worker) {
        worker_resume_access(monitor->worker, gateway_rig(monitor->gateway));
        collector_restart(monitor->collector);
        add_with_timeout(monitor->timer, 0);
    } else if (is_wanted(monitor) && switch_on(monitor, NULL, &error) != SENSORHAL_OK) {
        log_always(log, "no monitoring: %s", error.message);
    }
}

struct gateway_observer monitor_observer(struct monitor *monitor)
{
    return (struct gateway_observer){
        .start = start,
        .rig_leaving = rig_leaving,
        .rig_changed = rig_changed,
        .stop = stop,
        .user = monitor,
    };
}

const char *monitor_url(const struct monitor *monitor, char url[MONITOR_URL_SIZE])
{
    const struct endpoint_name *const page = &monitor->page;

    if (page->port == 0)
        return NULL;
    if (strcmp(page->host, "0.0.0.0") == 0 || strcmp(page->host, "::") == 0)
        snprintf(url, MONITOR_URL_SIZE, "http://127.0.0.1:%u/", (unsigned)page->port);
    else
        snprintf(url, MONITOR_URL_SIZE, "http://%s/", page->text);
    return url;
}
