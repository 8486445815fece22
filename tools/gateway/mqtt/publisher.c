/* What the broker was last told, and so what is due. */
#include "tools/gateway/mqtt/publisher.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

struct entry {
    int64_t told_ms; /* 0: not on this connection. */
    sensorhal_sample sample;
    char unit[SENSORHAL_UNIT_SIZE];
};

struct published {
    char name[RIG_NAME_SIZE];
    bool is_retained; /* The broker has a state of it. */
    int64_t told_ms;
    sensorhal_health health;
    size_t entry_count;
    struct entry *entries;
};

/* One call of publisher_publish(). */
struct round {
    const struct snapshot *snapshot;
    const char *prefix;
    double deadband;
    int64_t interval_ms;
    publisher_send_fn send;
    void *user;
    struct message message;
};

void publisher_forget(struct publisher *publisher)
{
    for (struct published *at = publisher->devices;
         at && at < publisher->devices + publisher->count; at++) {
        free(at->entries);
        at->entries = NULL;
        at->entry_count = 0;
        at->told_ms = 0;
    }
    publisher->next_device = publisher->next_point = 0;
    publisher->told_ms = 0;
}

void publisher_clear(struct publisher *publisher)
{
    publisher_forget(publisher);
    free(publisher->devices);
    *publisher = (struct publisher){0};
}

static bool follow_reload(struct publisher *publisher, const struct snapshot *snapshot)
{
    struct published *const devices =
        calloc(snapshot->device_count + publisher->count + 1, sizeof *devices);
    size_t count = snapshot->device_count;

    if (!devices)
        return false;
    for (size_t i = 0; i < count; i++)
        memcpy(devices[i].name, snapshot->devices[i]->name, RIG_NAME_SIZE);
    for (size_t old = 0; old < publisher->count; old++) {
        size_t place = 0;

        if (!publisher->devices[old].is_retained)
            continue;
        while (place < count && strcmp(devices[place].name, publisher->devices[old].name) != 0)
            place++;
        if (place == count)
            memcpy(devices[count++].name, publisher->devices[old].name, RIG_NAME_SIZE);
        devices[place].is_retained = true;
    }
    publisher_clear(publisher);
    publisher->rig = snapshot->rig;
    publisher->count = count;
    publisher->devices = devices;
    return true;
}

void publisher_note_retained(struct publisher *publisher, const char name[RIG_NAME_SIZE])
{
    size_t place = 0;

    while (place < publisher->count && strcmp(publisher->devices[place].name, name) != 0)
        place++;
    if (place == publisher->count) {
        struct published *const devices =
            reallocarray(publisher->devices, place + 1, sizeof *devices);

        if (!devices)
            return;
        devices[place] = (struct published){0};
        memcpy(devices[place].name, name, RIG_NAME_SIZE);
        publisher->devices = devices;
        publisher->count++;
    }
    publisher->devices[place].is_retained = true;
}

/* It is time if waiting for the next snapshot would be too late. */
static bool is_time(const struct round *round, int64_t told_ms)
{
    const int64_t elapsed_ms = round->snapshot->taken_ms - told_ms;

    return told_ms == 0 || (elapsed_ms > 0 && elapsed_ms + SNAPSHOT_PERIOD_MS > round->interval_ms);
}

static bool send_message(const struct round *round)
{
    return round->send(&round->message, round->user);
}

static bool publish_removals(struct publisher *publisher, struct round *round)
{
    for (; publisher->count > round->snapshot->device_count; publisher->count--) {
        if (!message_of_removal(&round->message, round->prefix,
                                publisher->devices[publisher->count - 1].name) ||
            !send_message(round))
            return false;
    }
    return true;
}

static bool publish_devices(struct publisher *publisher, struct round *round)
{
    const struct snapshot *const snapshot = round->snapshot;

    for (size_t i = 0; i < snapshot->device_count; i++) {
        const struct seen_device *const device = snapshot->devices[i];
        struct published *const published = &publisher->devices[i];

        if (!is_time(round, published->told_ms) && published->health.link == device->health.link &&
            published->health.identifications == device->health.identifications)
            continue;
        if (!message_of_device(&round->message, round->prefix, device, snapshot->time_ns, NULL) ||
            !send_message(round))
            return false;
        published->is_retained = true;
        published->told_ms = snapshot->taken_ms;
        published->health = device->health;
    }
    return true;
}

static bool publish_gateway(struct publisher *publisher, struct round *round)
{
    const size_t online = snapshot_devices_online(round->snapshot);

    if (!is_time(round, publisher->told_ms) && online == publisher->devices_online)
        return true;
    if (!message_of_presence(&round->message, round->prefix, round->snapshot) ||
        !send_message(round))
        return false;
    publisher->told_ms = round->snapshot->taken_ms;
    publisher->devices_online = online;
    return true;
}

/* The deadband is against noise, which setpoints, states and error numbers do not have. */
static bool has_changed(const struct entry *entry, const struct seen_point *point, double deadband)
{
    const uint32_t exact =
        SENSORHAL_POINT_SETPOINT | SENSORHAL_POINT_INTEGER | SENSORHAL_POINT_ENUMERATED;

    return entry->sample.point != point->sample.point ||
           entry->sample.quality != point->sample.quality ||
           strcmp(entry->unit, point->info.unit) != 0 ||
           fabs(point->sample.value - entry->sample.value) >
               (point->info.flags & exact ? 0 : deadband);
}

static bool publish_sample(struct entry *entry, struct round *round,
                           const struct seen_device *device, const struct seen_point *point)
{
    if (!(point->info.flags & SENSORHAL_POINT_POLLED) ||
        !(is_time(round, entry->told_ms) || has_changed(entry, point, round->deadband)))
        return true;
    if (!message_of_sample(&round->message, round->prefix, device, point) || !send_message(round))
        return false;
    entry->told_ms = round->snapshot->taken_ms;
    entry->sample = point->sample;
    memcpy(entry->unit, point->info.unit, sizeof entry->unit);
    return true;
}

static bool fit_entries(struct published *published, size_t count)
{
    if (published->entry_count != count) {
        free(published->entries);
        published->entries = calloc(count + 1, sizeof *published->entries);
        published->entry_count = published->entries ? count : 0;
    }
    return published->entry_count == count;
}

static void publish_samples(struct publisher *publisher, struct round *round)
{
    const size_t devices = round->snapshot->device_count;

    /* The device that it starts in the middle of comes round a second time. */
    for (size_t turn = 0; devices > 0 && turn <= devices; turn++) {
        const struct seen_device *const device = round->snapshot->devices[publisher->next_device];
        struct published *const published = &publisher->devices[publisher->next_device];

        if (!fit_entries(published, device->point_count))
            return;
        for (; publisher->next_point < published->entry_count; publisher->next_point++) {
            if (!publish_sample(&published->entries[publisher->next_point], round, device,
                                &device->points[publisher->next_point]))
                return;
        }
        publisher->next_point = 0;
        publisher->next_device = (publisher->next_device + 1) % devices;
    }
}

void publisher_publish(struct publisher *publisher, const struct snapshot *snapshot,
                       publisher_send_fn send, void *user)
{
    char *const *const setting = snapshot->settings.text;
    struct round round = {
        .snapshot = snapshot,
        .prefix = setting[SETTING_TOPIC],
        .interval_ms = strtoll(setting[SETTING_INTERVAL], NULL, 10),
        .send = send,
        .user = user,
    };

    sensorhal_number_parse(setting[SETTING_DEADBAND], &round.deadband, NULL);
    if (publisher->rig != snapshot->rig && !follow_reload(publisher, snapshot))
        return;
    /* The gateway's "online" vouches for the devices' states, so it comes after them. */
    if (publish_removals(publisher, &round) && publish_devices(publisher, &round) &&
        publish_gateway(publisher, &round))
        publish_samples(publisher, &round);
}

void publisher_sign_off(const struct publisher *publisher, const struct snapshot *snapshot,
                        const char *prefix, publisher_send_fn send, void *user)
{
    struct message message;

    for (size_t i = 0; i < publisher->count; i++) {
        const bool made = publisher->rig == snapshot->rig && i < snapshot->device_count
                              ? message_of_device(&message, prefix, snapshot->devices[i],
                                                  snapshot->time_ns, "the gateway has stopped")
                              : message_of_removal(&message, prefix, publisher->devices[i].name);

        if (!made || !send(&message, user))
            return;
    }
}
