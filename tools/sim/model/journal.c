/* A line's journal. docs/simulator.md describes an entry. */
#include "tools/sim/model/journal.h"

#include "tools/sim/model/device.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { ENTRIES_AT_FIRST = 64, ENTRIES_MAX = 65536 };

static bool make_room(struct sim_journal *journal)
{
    if (journal->count < journal->capacity)
        return true;

    const size_t capacity = journal->capacity ? 2 * journal->capacity : ENTRIES_AT_FIRST;
    void *const entries = capacity <= ENTRIES_MAX
                              ? realloc(journal->entries, capacity * sizeof *journal->entries)
                              : NULL;
    if (!entries)
        return false;
    journal->entries = entries;
    journal->capacity = capacity;
    return true;
}

static void note(struct sim_device *device, int64_t earliest, int64_t latest, const char *what,
                 const char *remark)
{
    struct sim_journal *const journal = device->journal;
    char address[SIM_ADDRESS_SIZE];

    if (!make_room(journal)) {
        journal->overflowed = true;
        return;
    }

    struct sim_reply entry = {journal->entries[journal->count++], SIM_JOURNAL_ENTRY_SIZE, 0};
    device->model->address(device, address);
    sim_say(&entry, "%" PRId64 " %" PRId64 " %u %s %" PRIu64 " ", earliest, latest,
            device->journal_number, address, device->identity_reads);
    if (device->model->describe)
        device->model->describe(device, &entry);
    else
        sim_say(&entry, "- - -");
    sim_say(&entry, " %s%s", what, remark);
}

void sim_journal_add(struct sim_journal *journal, struct sim_device *device)
{
    if (!journal->on || device->journal)
        return;
    device->journal = journal;
    device->journal_number = ++journal->devices;
    sim_journal_event(device, "added");
}

void sim_journal_change(struct sim_device *device, const char *change, bool refused)
{
    if (device->journal)
        note(device, device->journal->port_empty, awake_ns(), change, refused ? " refused" : "");
}

void sim_journal_event(struct sim_device *device, const char *event)
{
    if (!device->journal)
        return;

    /* A device catches up only when it is used, and is ahead while a request crosses the wire. */
    const int64_t time = sim_sooner(device->now - device->journal->lead, awake_ns());
    note(device, time, time, event, "");
}

void sim_journal_sighting(struct sim_device *device)
{
    const int64_t time = awake_ns();

    note(device, time, time, "known", "");
}

bool sim_journal_take(struct sim_journal *journal, struct sim_reply *reply)
{
    size_t taken = 0;

    if (!journal->on)
        return SIM_FAIL(reply, "there is no journal; \"journal on\" begins one");
    if (journal->overflowed)
        return SIM_FAIL(reply, "the journal has overflowed; it keeps %d entries", ENTRIES_MAX);
    for (; taken < journal->count; taken++) {
        if (reply->used + strlen("; ") + strlen(journal->entries[taken]) >= reply->size)
            break;
        sim_say(reply, "%s%s", taken > 0 ? "; " : "", journal->entries[taken]);
    }
    journal->count -= taken;
    if (journal->count > 0)
        memmove(journal->entries, journal->entries + taken,
                journal->count * sizeof *journal->entries);
    return true;
}

void sim_journal_destroy(struct sim_journal *journal)
{
    free(journal->entries);
}
