/* Going through a plan's writes: which is next for the poller, and what each one's end means. */
#include "tools/gateway/modbus/progress.h"

#include "tools/gateway/modbus/write_log.h"

#include <stdio.h>

static struct writer writer_of(const struct queued_write *write)
{
    return (struct writer){write->client, write->connection, !write->wake, write->arrived_ns};
}

bool progress_may_begin(struct queued_write *write)
{
    struct write each;

    for (size_t next = 0; next < write->plan.items.count;) {
        next = write_take(&each, &write->plan.items, next);
        if (!scans_allow(&write->queue->scans, &each, &write->refusal))
            return false;
    }
    return true;
}

/* Tells how the writes before the item at `end` have ended, as far as that has not been told. */
static void settle(struct queued_write *write, size_t end)
{
    struct write each;

    while (!write->is_stop && write->progress.settled < end) {
        write->progress.settled = write_take(&each, &write->plan.items, write->progress.settled);
        scans_note_end(&write->queue->scans, &each, writer_of(write), &write->mark,
                       write->refusal.exception != 0 ? &write->refusal : NULL);
        write->mark = (struct scan_mark){0};
    }
}

static void take(struct queued_write *write)
{
    struct progress *const progress = &write->progress;
    const struct write *const decoded = &write->decoded;

    progress->first = progress->next;
    progress->next = write_take(&write->decoded, &write->plan.items, progress->first);
    snprintf(write->subject, sizeof write->subject, "%s %d", sensorhal_device_name(decoded->device),
             decoded->count > 0 ? decoded->points[0] : -1);
}

bool progress_take_next(struct queued_write *write)
{
    struct progress *const progress = &write->progress;
    struct scans *const scans = &write->queue->scans;

    while (progress->next < write->plan.items.count || progress->checking) {
        if (progress->next == write->plan.items.count) {
            progress->checking = false;
            progress->next = progress->begun = 0;
        }
        take(write);
        if (write_is_idle(&write->decoded) ||
            scans_is_repeat(scans, &write->decoded, writer_of(write))) {
            progress_note_done(write);
            continue;
        }
        progress->begun++;
        if (write->is_stop)
            scans_note_stop(scans, &write->decoded, writer_of(write));
        if (!progress->checking)
            write->mark = scans_mark(scans, &write->decoded);
        /* The first is checked as it is sent, which is still before anything has gone out. */
        if (!progress->checking || progress->begun > 1)
            return true;
    }
    return false;
}

void progress_note_done(struct queued_write *write)
{
    if (write->progress.checking)
        return;
    if (!write_is_idle(&write->decoded))
        write_log(write);
    settle(write, write->progress.next);
}

void progress_note_end(struct queued_write *write)
{
    settle(write, write->plan.items.count);
    if (write->refusal.exception == 0)
        return;
    /* Any other exception would promise that nothing has changed. */
    if (!write->progress.checking && write->progress.begun > 1) {
        refusal_add(&write->refusal, "; the request's entries before this had been written");
        write->refusal.error.status = SENSORHAL_E_UNCONFIRMED;
        refuse_by_status(&write->refusal);
    }
    write_log(write);
}
