/* Replacing the rig while clients are being served. What could block is done in a thread. */
#include "tools/gateway/reload.h"

#include "tools/gateway/shared/system.h"
#include "tools/gateway/state.h"

#include <errno.h>
#include <stdio.h>

enum { HANDOVER_LIMIT_MS = 10000 };

static void *load(void *argument)
{
    struct gateway *const gateway = argument;
    struct reload *const reload = &gateway->reload;

    reload->status =
        served_rig_open(&gateway->options, gateway->log, &reload->other, &reload->error);
    atomic_store(&reload->thread_done, true);
    return NULL;
}

static void *switch_pollers(void *argument)
{
    struct gateway *const gateway = argument;
    struct reload *const reload = &gateway->reload;

    reload->status = served_rig_start(reload->other, gateway->served, &reload->error);
    atomic_store(&reload->thread_done, true);
    return NULL;
}

static void finish(struct gateway *gateway)
{
    served_rig_forget_predecessors(gateway->served);
    reload_close(&gateway->reload);
    gateway->reload.phase = RELOAD_IDLE;
    if (!gateway->finishing)
        notifier_send(&gateway->notifier, "READY=1");
}

static void give_up(struct gateway *gateway)
{
    sensorhal_error ignored;

    log_always(gateway->log, "reload failed, keeping the old rig: %s",
               gateway->reload.error.message);
    gateway->counters.reloads_failed++;
    if (gateway->reload.phase == RELOAD_DRAINING && !gateway->finishing)
        listener_move(gateway, &gateway->served->listen, &ignored);
    finish(gateway);
}

static void hand_to_thread(struct gateway *gateway, void *(*job)(void *), enum reload_phase phase)
{
    struct reload *const reload = &gateway->reload;

    atomic_store(&reload->thread_done, false);
    errno = start_thread(&reload->thread, job, gateway);
    reload->has_thread = errno == 0;
    if (reload->has_thread) {
        reload->phase = phase;
    } else {
        gateway_lacks(&reload->error, "a thread");
        give_up(gateway);
    }
}

static void begin(struct gateway *gateway)
{
    char message[64];

    /* systemd takes no notice of a time from before its signal, so this is rounded up. */
    snprintf(message, sizeof message, "RELOADING=1\nMONOTONIC_USEC=%lld",
             (long long)(awake_ms() + 1) * 1000);
    notifier_send(&gateway->notifier, message);
    gateway->reload.wanted = false;
    gateway->reload.began_ns = sensorhal_clock_ns();
    arrivals_look(gateway->arrivals);
    hand_to_thread(gateway, load, RELOAD_LOADING);
}

/* The port is the last thing that can be wrong with a new rig, so it is tried first. */
static void accept_loaded(struct gateway *gateway)
{
    struct reload *const reload = &gateway->reload;

    if (gateway->finishing)
        finish(gateway);
    else if (reload->status != SENSORHAL_OK ||
             listener_move(gateway, &reload->other->listen, &reload->error) != SENSORHAL_OK)
        give_up(gateway);
    else
        reload->phase = RELOAD_DRAINING;
}

static void put_in_place(struct gateway *gateway)
{
    const struct gateway_observer *const observers = gateway->options.observers;
    struct reload *const reload = &gateway->reload;
    struct served_rig *const old = gateway->served;

    for (size_t i = 0; i < gateway->options.observer_count; i++) {
        if (observers[i].rig_leaving)
            observers[i].rig_leaving(observers[i].user);
    }
    write_queue_note_meanings(&gateway->writes, reload->began_ns);
    gateway->served = reload->other;
    reload->other = old;
    reload->phase = RELOAD_HANDING_OVER;
    reload->handover_ends_ms = steady_ms() + HANDOVER_LIMIT_MS;
    served_rig_succeed(gateway->served, old);
    listener_review_clients(gateway);
    for (size_t i = 0; i < gateway->options.observer_count; i++) {
        if (observers[i].rig_changed)
            observers[i].rig_changed(observers[i].user);
    }
}

static void finish_handover(struct gateway *gateway)
{
    if (served_rig_has_untried(gateway->served) && !gateway->finishing &&
        steady_ms() < gateway->reload.handover_ends_ms)
        return;
    gateway->counters.reloads++;
    finish(gateway);
    log_always(gateway->log, "reloaded %s, listening on %s", gateway->options.rig_path,
               gateway->listener.name.text);
}

sensorhal_status reload_advance(struct gateway *gateway, sensorhal_error *error)
{
    struct reload *const reload = &gateway->reload;

    if (reload->has_thread) {
        if (!atomic_load(&reload->thread_done))
            return SENSORHAL_OK;
        pthread_join(reload->thread, NULL);
        reload->has_thread = false;
    }
    switch (reload->phase) {
    case RELOAD_IDLE:
        if (reload->wanted)
            begin(gateway);
        break;
    case RELOAD_LOADING:
        accept_loaded(gateway);
        break;
    case RELOAD_DRAINING:
        if (gateway->finishing)
            finish(gateway);
        else if (gateway->writes.queued == 0)
            hand_to_thread(gateway, switch_pollers, RELOAD_SWITCHING);
        break;
    case RELOAD_SWITCHING:
        if (reload->status != SENSORHAL_OK) {
            *error = reload->error;
            return reload->status;
        }
        put_in_place(gateway);
        break;
    case RELOAD_HANDING_OVER:
        finish_handover(gateway);
        break;
    }
    return SENSORHAL_OK;
}

bool reload_holds(const struct gateway *gateway, unsigned unit, bool is_stop)
{
    const struct served_device *const entry = served_rig_unit(gateway->served, unit);

    switch (gateway->reload.phase) {
    case RELOAD_DRAINING:
        return !is_stop;
    case RELOAD_SWITCHING:
        return true;
    case RELOAD_HANDING_OVER:
        return !is_stop && entry && served_device_link(entry) == SENSORHAL_LINK_WAITING;
    default:
        return false;
    }
}

void reload_close(struct reload *reload)
{
    if (reload->has_thread)
        pthread_join(reload->thread, NULL);
    reload->has_thread = false;
    served_rig_close(reload->other);
    reload->other = NULL;
}
