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

struct account {
    char name[RIG_NAME_SIZE];
    bool is_retained; /* The broker has a state of it. */
    int64_t told_ms;
    sensorhal_health health;
    size_t entry_count;
    struct entry *entries;
};

/* One call of ledger_publish(). */
struct round {
    const struct snapshot *snapshot;
    const char *prefix;
    double deadband;
    int64_t interval_ms;
    ledger_send_fn send;
    void *user;
    struct message message;
};

void ledger_forget(struct ledger *ledger)
{
    for (struct account *at = ledger->accounts; at && at < ledger->accounts + ledger->count; at++) {
        free(at->entries);
        at->entries = NULL;
        at->entry_count = 0;
        at->told_ms = 0;
    }
    ledger->next_device = ledger->next_point = 0;
    ledger->told_ms = 0;
}

void ledger_clear(struct ledger *ledger)
{
    ledger_forget(ledger);
    free(ledger->accounts);
    *ledger = (struct ledger){0};
}

static bool follow_reload(struct ledger *ledger, const struct snapshot *snapshot)
{
    struct account *const accounts =
        calloc(snapshot->device_count + ledger->count + 1, sizeof *accounts);
    size_t count = snapshot->device_count;

    if (!accounts)
        return false;
    for (size_t i = 0; i < count; i++)
        memcpy(accounts[i].name, snapshot->devices[i]->name, RIG_NAME_SIZE);
    for (size_t old = 0; old < ledger->count; old++) {
        size_t place = 0;

        if (!ledger->accounts[old].is_retained)
            continue;
        while (place < count && strcmp(accounts[place].name, ledger->accounts[old].name) != 0)
            place++;
        if (place == count)
            memcpy(accounts[count++].name, ledger->accounts[old].name, RIG_NAME_SIZE);
        accounts[place].is_retained = true;
    }
    ledger_clear(ledger);
    ledger->rig = snapshot->rig;
    ledger->count = count;
    ledger->accounts = accounts;
    return true;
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

static bool publish_removals(struct ledger *ledger, struct round *round)
{
    for (; ledger->count > round->snapshot->device_count; ledger->count--) {
        if (!message_of_removal(&round->message, round->prefix,
                                ledger->accounts[ledger->count - 1].name) ||
            !send_message(round))
            return false;
    }
    return true;
}

static bool publish_devices(struct ledger *ledger, struct round *round)
{
    const struct snapshot *const snapshot = round->snapshot;

    for (size_t i = 0; i < snapshot->device_count; i++) {
        const struct seen_device *const device = snapshot->devices[i];
        struct account *const account = &ledger->accounts[i];

        if (!is_time(round, account->told_ms) && account->health.link == device->health.link &&
            account->health.identifications == device->health.identifications)
            continue;
        if (!message_of_device(&round->message, round->prefix, device, snapshot->time_ns, NULL) ||
            !send_message(round))
            return false;
        account->is_retained = true;
        account->told_ms = snapshot->taken_ms;
        account->health = device->health;
    }
    return true;
}

static bool publish_gateway(struct ledger *ledger, struct round *round)
{
    const size_t online = snapshot_devices_online(round->snapshot);

    if (!is_time(round, ledger->told_ms) && online == ledger->devices_online)
        return true;
    if (!message_of_presence(&round->message, round->prefix, round->snapshot) ||
        !send_message(round))
        return false;
    ledger->told_ms = round->snapshot->taken_ms;
    ledger->devices_online = online;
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

static bool fit_entries(struct account *account, size_t count)
{
    if (account->entry_count != count) {
        free(account->entries);
        account->entries = calloc(count + 1, sizeof *account->entries);
        account->entry_count = account->entries ? count : 0;
    }
    return account->entry_count == count;
}

static void publish_samples(struct ledger *ledger, struct round *round)
{
    const size_t devices = round->snapshot->device_count;

    /* The device that it starts in the middle of comes round a second time. */
    for (size_t turn = 0; devices > 0 && turn <= devices; turn++) {
        const struct seen_device *const device = round->snapshot->devices[ledger->next_device];
        struct account *const account = &ledger->accounts[ledger->next_device];

        if (!fit_entries(account, device->point_count))
            return;
        for (; ledger->next_point < account->entry_count; ledger->next_point++) {
            if (!publish_sample(&account->entries[ledger->next_point], round, device,
                                &device->points[ledger->next_point]))
                return;
        }
        ledger->next_point = 0;
        ledger->next_device = (ledger->next_device + 1) % devices;
    }
}

void ledger_publish(struct ledger *ledger, const struct snapshot *snapshot, ledger_send_fn send,
                    void *user)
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
    if (ledger->rig != snapshot->rig && !follow_reload(ledger, snapshot))
        return;
    /* The gateway's "online" vouches for the devices' states, so it comes after them. */
    if (publish_removals(ledger, &round) && publish_devices(ledger, &round) &&
        publish_gateway(ledger, &round))
        publish_samples(ledger, &round);
}

void ledger_sign_off(const struct ledger *ledger, const struct snapshot *snapshot,
                     const char *prefix, ledger_send_fn send, void *user)
{
    struct message message;

    for (size_t i = 0; i < ledger->count; i++) {
        const bool made = ledger->rig == snapshot->rig && i < snapshot->device_count
                              ? message_of_device(&message, prefix, snapshot->devices[i],
                                                  snapshot->time_ns, "the gateway has stopped")
                              : message_of_removal(&message, prefix, ledger->accounts[i].name);

        if (!made || !send(&message, user))
            return;
    }
}
