/* The monitoring thread: an event loop for HTTP and MQTT, which is fed with snapshots. */
#include "tools/gateway/monitor/worker.h"

#include "tools/common/thread.h"
#include "tools/gateway/http/server.h"
#include "tools/gateway/mqtt/mqtt.h"
#include "tools/gateway/shared/system.h"

#include <errno.h>
#include <event2/event.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

struct worker {
    _Atomic(struct snapshot *) mail;
    atomic_bool stopping;
    int bell;
    pthread_mutex_t rig_lock;
    const sensorhal_rig *rig;
    pthread_t thread;

    /* The thread's own, while it runs. */
    struct event *rung;
    struct monitoring monitoring;
    struct server *server;
    struct mqtt *mqtt;
};

static bool is_allowed(const char *host, void *user)
{
    struct worker *const worker = user;

    pthread_mutex_lock(&worker->rig_lock);
    const sensorhal_access access = sensorhal_rig_access(worker->rig, host);
    pthread_mutex_unlock(&worker->rig_lock);
    return access != SENSORHAL_ACCESS_NONE;
}

static void take_mail(struct worker *worker)
{
    struct monitoring *const monitoring = &worker->monitoring;
    struct snapshot *const snapshot = atomic_exchange(&worker->mail, NULL);

    if (!snapshot)
        return;
    snapshot_free(monitoring->snapshot);
    monitoring->snapshot = snapshot;
    if (snapshot->settings.text[SETTING_HTTP])
        trends_record(&monitoring->trends, snapshot);
    else
        trends_clear(&monitoring->trends);
    server_follow(worker->server);
    mqtt_follow(worker->mqtt);
}

static void on_bell(evutil_socket_t bell, short events, void *user)
{
    struct worker *const worker = user;
    eventfd_t ignored;

    (void)events;
    eventfd_read(bell, &ignored);
    if (atomic_load(&worker->stopping))
        event_base_loopbreak(worker->monitoring.base);
    else
        take_mail(worker);
}

static void *run(void *argument)
{
    const struct worker *const worker = argument;

    event_base_dispatch(worker->monitoring.base);
    return NULL;
}

/* It looks for urgent events after each of the others, which may be a large answer. */
static struct event_base *make_base(void)
{
    struct event_config *const config = event_config_new();

    if (!config)
        return NULL;
    event_config_set_max_dispatch_interval(config, NULL, 1, PRIORITY_ORDINARY);

    struct event_base *const base = event_base_new_with_config(config);
    event_config_free(config);
    return base;
}

static bool equip(struct worker *worker)
{
    struct monitoring *const monitoring = &worker->monitoring;

    worker->bell = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC);
    monitoring->base = make_base();
    if (worker->bell < 0 || !monitoring->base ||
        event_base_priority_init(monitoring->base, PRIORITIES) != 0)
        return false;
    worker->rung = event_new(monitoring->base, worker->bell, EV_READ | EV_PERSIST, on_bell, worker);
    worker->server = server_open(monitoring, is_allowed, worker);
    return worker->rung && worker->server && mqtt_open(monitoring, &worker->mqtt) &&
           event_priority_set(worker->rung, PRIORITY_URGENT) == 0 &&
           event_add(worker->rung, NULL) == 0;
}

static void release(struct worker *worker)
{
    server_close(worker->server);
    mqtt_close(worker->mqtt);
    trends_clear(&worker->monitoring.trends);
    snapshot_free(worker->monitoring.snapshot);
    snapshot_free(atomic_load(&worker->mail));
    if (worker->rung)
        event_free(worker->rung);
    if (worker->monitoring.base)
        event_base_free(worker->monitoring.base);
    if (worker->bell >= 0)
        close(worker->bell);
    pthread_mutex_destroy(&worker->rig_lock);
    free(worker);
}

sensorhal_status worker_open(const struct gateway *gateway, const char *http,
                             struct endpoint_name *page, struct worker **worker,
                             sensorhal_error *error)
{
    struct worker *const made = calloc(1, sizeof *made);

    if (!made)
        return gateway_lacks(error, "room for monitoring");
    pthread_mutex_init(&made->rig_lock, NULL);
    made->rig = gateway_rig(gateway);
    made->monitoring.log = gateway_log(gateway);

    sensorhal_status status =
        equip(made) ? SENSORHAL_OK : gateway_lacks(error, "the event loop for monitoring");
    if (status == SENSORHAL_OK && http)
        status = server_listen(made->server, http, page, error);
    if (status == SENSORHAL_OK) {
        errno = start_thread(&made->thread, run, made);
        status = errno == 0 ? SENSORHAL_OK : gateway_lacks(error, "a thread for monitoring");
    }
    if (status == SENSORHAL_OK)
        *worker = made;
    else
        release(made);
    return status;
}

void worker_close(struct worker *worker)
{
    if (!worker)
        return;
    atomic_store(&worker->stopping, true);
    eventfd_write(worker->bell, 1);
    pthread_join(worker->thread, NULL);
    release(worker);
}

void worker_post(struct worker *worker, struct snapshot *snapshot)
{
    snapshot_free(atomic_exchange(&worker->mail, snapshot));
    eventfd_write(worker->bell, 1);
}

void worker_suspend_access(struct worker *worker)
{
    pthread_mutex_lock(&worker->rig_lock);
}

void worker_resume_access(struct worker *worker, const sensorhal_rig *rig)
{
    worker->rig = rig;
    pthread_mutex_unlock(&worker->rig_lock);
}
