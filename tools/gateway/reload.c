/* Replacing the rig while clients are being served. What could block is done in a thread. */
#include "tools/gateway/reload.h"

#include "tools/common/clock.h"
#include "tools/common/thread.h"
#include "tools/gateway/shared/system.h"

#include <errno.h>
#include <stdio.h>

enum { HANDOVER_LIMIT_MS = 10000 };

static void enter(struct reload *reload, enum reload_phase phase)
{
    static const enum write_hold holds[] = {
        [RELOAD_IDLE] = HOLD_NOTHING,
        [RELOAD_LOADING] = HOLD_NOTHING,
        [RELOAD_DRAINING] = HOLD_ALL_BUT_STOPS,
        [RELOAD_HANDING_OVER] = HOLD_UNTIL_READ,
    };

    reload->phase = phase;
    reload->server->writes.hold = holds[phase];
    service_ports_hold(reload->services, phase == RELOAD_DRAINING);
}

static void *load(void *argument)
{
    struct reload *const reload = argument;
    const struct modbus_context *const context = &reload->server->context;

    reload->status =
        served_rig_open(reload->options->rig_path, reload->options->listen, reload->options->trace,
                        context->log, &reload->other, &reload->error);
    atomic_store(&reload->thread_done, true);
    return NULL;
}

static void *close_old_rig(void *argument)
{
    struct reload *const reload = argument;

    served_rig_close(reload->other);
    reload->other = NULL;
    atomic_store(&reload->thread_done, true);
    return NULL;
}

static void finish(struct reload *reload)
{
    reload_close(reload);
    enter(reload, RELOAD_IDLE);
    if (!reload->stopping)
        notifier_send(reload->notifier, "READY=1");
}

static void give_up(struct reload *reload)
{
    struct modbus_context *const context = &reload->server->context;

    log_always(context->log, "reload failed, keeping the old rig: %s", reload->error.message);
    context->counters.reloads_failed++;
    finish(reload);
}

static bool hand_to_thread(struct reload *reload, void *(*job)(void *))
{
    atomic_store(&reload->thread_done, false);
    errno = start_thread(&reload->thread, job, reload);
    reload->has_thread = errno == 0;
    return reload->has_thread;
}

static void begin(struct reload *reload)
{
    struct modbus_context *const context = &reload->server->context;
    char message[64];

    /* systemd takes no notice of a time from before its signal, so this is rounded up. */
    snprintf(message, sizeof message, "RELOADING=1\nMONOTONIC_USEC=%lld",
             (long long)(awake_ns() / NS_PER_MS + 1) * 1000);
    notifier_send(reload->notifier, message);
    reload->wanted = false;
    reload->began_ns = steady_ns();
    arrivals_look(context->arrivals);
    if (hand_to_thread(reload, load)) {
        enter(reload, RELOAD_LOADING);
    } else {
        gateway_lacks(&reload->error, "a thread");
        give_up(reload);
    }
}

/* After a failure the gateway listens where it did before. */
static sensorhal_status move_ports(struct reload *reload)
{
    const struct served_rig *const old = reload->server->context.served;
    sensorhal_status status =
        service_ports_prepare(reload->services, reload->other, &reload->error);

    if (status == SENSORHAL_OK)
        status = listener_move(&reload->server->listener, &reload->other->listen, &reload->error);
    if (status != SENSORHAL_OK)
        service_ports_undo(reload->services, old);
    return status;
}

/* The ports are the last thing that can be wrong with a new rig, so they are tried first. */
static void accept_loaded(struct reload *reload)
{
    if (reload->stopping)
        finish(reload);
    else if (reload->status != SENSORHAL_OK || move_ports(reload) != SENSORHAL_OK)
        give_up(reload);
    else
        enter(reload, RELOAD_DRAINING);
}

static sensorhal_status put_in_place(struct reload *reload, sensorhal_error *error)
{
    struct modbus_context *const context = &reload->server->context;
    const struct gateway_observer *const observers = reload->options->observers;
    struct served_rig *const old = context->served;

    write_queue_note_meanings(&reload->server->writes, reload->began_ns);
    if (!scans_follow(&reload->server->writes.scans, reload->other))
        return gateway_lacks(error, "room for the devices' writes");

    const sensorhal_status status = served_rig_start(reload->other, old, error);
    if (status != SENSORHAL_OK)
        return status;
    for (size_t i = 0; i < reload->options->observer_count; i++) {
        if (observers[i].rig_leaving)
            observers[i].rig_leaving(observers[i].user);
    }
    context->served = reload->other;
    reload->other = old;
    service_ports_follow(reload->services, context->served);
    enter(reload, RELOAD_HANDING_OVER);
    reload->handover_ends_ms = steady_ms() + HANDOVER_LIMIT_MS;
    admission_review(&reload->server->connections);
    for (size_t i = 0; i < reload->options->observer_count; i++) {
        if (observers[i].rig_changed)
            observers[i].rig_changed(observers[i].user);
    }
    hand_to_thread(reload, close_old_rig); /* Failing that, finish() closes it. */
    return SENSORHAL_OK;
}

static void finish_handover(struct reload *reload)
{
    struct modbus_context *const context = &reload->server->context;

    if (served_rig_has_untried(context->served) && !reload->stopping &&
        steady_ms() < reload->handover_ends_ms)
        return;
    context->counters.reloads++;
    finish(reload);
    log_always(context->log, "reloaded %s, listening on %s", reload->options->rig_path,
               reload->server->listener.name.text);
}

sensorhal_status reload_advance(struct reload *reload, sensorhal_error *error)
{
    if (reload->has_thread) {
        if (!atomic_load(&reload->thread_done))
            return SENSORHAL_OK;
        pthread_join(reload->thread, NULL);
        reload->has_thread = false;
    }
    switch (reload->phase) {
    case RELOAD_IDLE:
        if (reload->wanted)
            begin(reload);
        break;
    case RELOAD_LOADING:
        accept_loaded(reload);
        break;
    case RELOAD_DRAINING:
        if (reload->stopping)
            finish(reload);
        else if (reload->server->writes.queued == 0 && service_ports_are_idle(reload->services))
            return put_in_place(reload, error);
        break;
    case RELOAD_HANDING_OVER:
        finish_handover(reload);
        break;
    }
    return SENSORHAL_OK;
}

void reload_close(struct reload *reload)
{
    if (reload->has_thread)
        pthread_join(reload->thread, NULL);
    reload->has_thread = false;
    served_rig_close(reload->other);
    reload->other = NULL;
}
