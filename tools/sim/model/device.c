/* What all simulated devices share: a few settings, and a record of what they were sent. */
#include "tools/sim/model/device.h"

#include "tools/sim/model/setting.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CHANGES_KEPT = 4096 };

static const struct sim_setting settings[] = {
    {"delay", offsetof(struct sim_device, delay), .type = SIM_TIME},
    {"muted", offsetof(struct sim_device, muted), .type = SIM_SWITCH},
    {"frozen", offsetof(struct sim_device, frozen), .type = SIM_SWITCH},
    {0},
};

void sim_device_init(struct sim_device *device, const struct sim_model *model,
                     const struct sim_origin *origin)
{
    *device = (struct sim_device){
        .model = model,
        .now = origin->now,
        .random = origin->seed,
        .baud = origin->baud,
    };
}

void sim_device_destroy(struct sim_device *device)
{
    free(device->changes);
    device->model->destroy(device);
}

static void tally(struct sim_counts *counts, const char name[SIM_NAME_SIZE])
{
    counts->requests++;
    for (size_t i = 0; i < SIM_TALLIES_MAX; i++) {
        if (counts->commands[i].count == 0)
            memcpy(counts->commands[i].name, name, SIM_NAME_SIZE);
        if (sim_same(counts->commands[i].name, name)) {
            counts->commands[i].count++;
            return;
        }
    }
}

void sim_device_serve(struct sim_device *device, const struct sim_request *request,
                      struct sim_answer *answer)
{
    answer->size = 0;
    answer->delay = device->delay;
    if (!request->foreign)
        tally(&device->counts, request->name);
    device->model->advance(device, request->time);
    device->model->serve(device, request, answer);
}

static bool take_away(struct sim_device *device, const char *name, struct sim_reply *reply)
{
    if (*name == '\0' || strlen(name) >= SIM_NAME_SIZE)
        return SIM_FAIL(reply, "\"%s\" is not a command's name or a parameter's ID", name);
    if (device->lack_count == SIM_LACKS_MAX)
        return SIM_FAIL(reply, "a device can be without %d things at most", SIM_LACKS_MAX);
    snprintf(device->lacks[device->lack_count++], SIM_NAME_SIZE, "%s", name);
    return true;
}

bool sim_device_access(struct sim_device *device, char *key, char *value, struct sim_reply *reply)
{
    const struct sim_setting *const setting = sim_setting_find(settings, key);

    if (value && sim_same(key, "without"))
        return take_away(device, value, reply);
    if (!setting)
        return device->model->access(device, key, value, reply);
    if (!sim_setting_access(setting, device, value, reply))
        return false;
    if (value && sim_same(key, "frozen") && device->frozen)
        device->model->freeze(device);
    return true;
}

bool sim_device_lacks(const struct sim_device *device, const char *name)
{
    for (size_t i = 0; i < device->lack_count; i++) {
        if (sim_same(device->lacks[i], name))
            return true;
    }
    return false;
}

void sim_device_record(struct sim_device *device, const char *change, bool refused)
{
    device->counts.changes++;
    sim_journal_change(device, change, refused);
    if (!device->changes)
        device->changes = malloc(CHANGES_KEPT * sizeof *device->changes);
    if (!device->changes)
        return;
    if (device->changes_end - device->changes_begin == CHANGES_KEPT)
        device->changes_begin++;

    struct sim_change *const entry = &device->changes[device->changes_end++ % CHANGES_KEPT];
    entry->time = awake_ns();
    snprintf(entry->text, sizeof entry->text, "%.47s%s", change, refused ? " refused" : "");
}

const struct sim_change *sim_device_change(const struct sim_device *device, size_t index)
{
    return &device->changes[index % CHANGES_KEPT];
}

static const struct sim_setting totals[] = {
    {"requests", .offset = offsetof(struct sim_counts, requests)},
    {"values", .offset = offsetof(struct sim_counts, values)},
    {"changes", .offset = offsetof(struct sim_counts, changes)},
    {"flash", .offset = offsetof(struct sim_counts, flash)},
    {"reboots", .offset = offsetof(struct sim_counts, reboots)},
    {"faults", .offset = offsetof(struct sim_counts, faults)},
    {"early", .offset = offsetof(struct sim_counts, early)},
    {0},
};

bool sim_is_total(const char *what)
{
    return sim_setting_find(totals, what) != NULL;
}

uint64_t sim_device_count(const struct sim_device *device, const char *what)
{
    const struct sim_counts *const counts = &device->counts;
    const struct sim_setting *const total = sim_setting_find(totals, what);

    if (total)
        return *(const uint64_t *)((const char *)counts + total->offset);
    for (size_t i = 0; i < SIM_TALLIES_MAX; i++) {
        if (sim_same(counts->commands[i].name, what))
            return counts->commands[i].count;
    }
    return 0;
}
