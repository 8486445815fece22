/* Keeping a PLC that writes all its outputs on every scan from doing harm. */
#include "tools/gateway/modbus/scans.h"

#include "tools/gateway/modbus/blocks.h"
#include "tools/gateway/modbus/edits.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { ALL_CHANNELS = (1 << SENSORHAL_CHANNELS) - 1, PLACE_SIZE = 1100 };

struct scanned_device {
    struct scanned_device *next;
    const sensorhal_device *device; /* NULL for one that a reload has removed while stopped. */
    char name[2 * SENSORHAL_NAME_SIZE];
    char place[PLACE_SIZE]; /* Its port and address. */

    uint64_t stops;
    unsigned stopped; /* Bit n: channel n has had no `off` since the latest stop. */
    struct repeats repeats;
    struct edits edits;
    uint64_t saved_edits; /* The count of edits that the latest save has covered. */
};

/* ---- Across reloads ---- */

static void free_device(struct scanned_device *scanned)
{
    repeats_clear(&scanned->repeats);
    free(scanned);
}

void scans_clear(struct scans *scans)
{
    while (scans->first) {
        struct scanned_device *const scanned = scans->first;

        scans->first = scanned->next;
        free_device(scanned);
    }
}

static bool add_device(struct scans *scans, sensorhal_device *device)
{
    struct scanned_device *const scanned = calloc(1, sizeof *scanned);
    sensorhal_identity identity;

    if (!scanned)
        return false;
    sensorhal_device_get_identity(device, &identity);
    snprintf(scanned->name, sizeof scanned->name, "%s", sensorhal_device_name(device));
    snprintf(scanned->place, sizeof scanned->place, "%s %.1000s", identity.address,
             sensorhal_bus_port(sensorhal_device_bus(device)));
    scanned->device = device;
    scanned->next = scans->first;
    scans->first = scanned;
    return true;
}

/*
 * A device may have been renamed, or its port may have. In doubt a stop holds both of those that
 * it may have become. Returns false if there is none.
 */
static bool pass_on(struct scanned_device *old, const struct scans *scans)
{
    struct scanned_device *heir = NULL;

    for (struct scanned_device *scanned = scans->first; scanned; scanned = scanned->next) {
        const bool has_place = strcmp(scanned->place, old->place) == 0;

        if (!scanned->device || (!has_place && strcmp(scanned->name, old->name) != 0))
            continue;
        scanned->stopped |= old->stopped;
        scanned->edits.count += !has_place || old->edits.count != old->saved_edits;
        heir = has_place || !heir ? scanned : heir;
    }
    if (heir && (!heir->repeats.first || strcmp(heir->place, old->place) == 0)) {
        repeats_clear(&heir->repeats);
        heir->repeats = old->repeats;
        old->repeats = (struct repeats){0};
    }
    return heir != NULL;
}

/* What was last written to each setpoint is forgotten, since its unit may have changed. */
bool scans_follow(struct scans *scans, const struct served_rig *served)
{
    struct scans next = {0};

    for (size_t i = 0; i < served->device_count; i++) {
        if (!add_device(&next, served->devices[i].device)) {
            scans_clear(&next);
            return false;
        }
    }
    while (scans->first) {
        struct scanned_device *const old = scans->first;

        scans->first = old->next;
        if (pass_on(old, &next) || old->stopped == 0) {
            free_device(old);
        } else {
            old->device = NULL;
            old->next = next.first;
            next.first = old;
        }
    }
    *scans = next;
    return true;
}

static struct scanned_device *find(const struct scans *scans, const struct write *write)
{
    struct scanned_device *scanned = write->device ? scans->first : NULL;

    while (scanned && scanned->device != write->device)
        scanned = scanned->next;
    return scanned;
}

/* ---- Stops that hold ---- */

/* Returns the channel's bit if the point is an enable, and else 0. */
static unsigned enable_bit(sensorhal_point point)
{
    return block_is_enable(point) ? 1U << SENSORHAL_CHANNEL_OF(point) : 0;
}

bool scans_allow(const struct scans *scans, const struct write *write, struct refusal *refusal)
{
    const unsigned held =
        sensorhal_device_stop_holds(write->device) ? find(scans, write)->stopped : 0;
    sensorhal_point_info info;

    for (size_t i = 0; i < write->count; i++) {
        if (write->values[i] == 0 || !(held & enable_bit(write->points[i])))
            continue;
        sensorhal_device_point_info(write->device, write->points[i], &info);
        return refuse(refusal, MODBUS_EXCEPTION_SLAVE_OR_SERVER_FAILURE, SENSORHAL_E_REFUSED,
                      "not sent, because %s has been stopped and has \"stop_holds = on\"; write "
                      "off (0) to %s first",
                      sensorhal_device_name(write->device), info.name);
    }
    return true;
}

/* Which outputs were on is not known for sure, and a PLC's `on` may have been on its way. */
void scans_note_stop(struct scans *scans, const struct write *write, struct writer writer)
{
    struct scanned_device *const scanned = find(scans, write);

    scanned->stops++;
    scanned->stopped = ALL_CHANNELS;
    repeats_note(&scanned->repeats, write, writer, false);
}

/* Without `stop_holds` an `on` is done too, and leaves nothing for a later reload to hold. */
static void release(struct scanned_device *scanned, const struct write *write,
                    const struct scan_mark *mark)
{
    for (size_t i = 0; i < write->count && mark->stops == scanned->stops; i++)
        scanned->stopped &= ~enable_bit(write->points[i]);
}

/* ---- Actions that are held ---- */

/* Two wear out the device's memory, and the third would never let it run. */
static bool is_sent_once(const struct write *write)
{
    return write->count == 0 &&
           (write->action == SENSORHAL_SAVE || write->action == SENSORHAL_ZERO ||
            write->action == SENSORHAL_RESET);
}

bool scans_is_repeat(const struct scans *scans, const struct write *write, struct writer writer)
{
    const struct scanned_device *const scanned = find(scans, write);

    return is_sent_once(write) && repeats_has(&scanned->repeats, write, writer) &&
           (write->action != SENSORHAL_SAVE || scanned->saved_edits == scanned->edits.count);
}

struct scan_mark scans_mark(const struct scans *scans, const struct write *write)
{
    const struct scanned_device *const scanned = find(scans, write);
    struct scan_mark mark = {true, scanned->stops, .edits = scanned->edits.count};

    edits_read(write, mark.shown);
    return mark;
}

/* Of several setpoints, those before the one that the device refused stay written. */
static bool may_have_been_sent(const struct write *write, int32_t status)
{
    if (status == SENSORHAL_OK || status == SENSORHAL_E_UNCONFIRMED)
        return true;
    return write->count > 1 && status != SENSORHAL_E_BUSY && status != SENSORHAL_E_CANCELLED &&
           status != SENSORHAL_E_NO_ANSWER;
}

void scans_note_end(struct scans *scans, const struct write *write, struct writer writer,
                    const struct scan_mark *mark, const struct refusal *refusal)
{
    struct scanned_device *const scanned = find(scans, write);
    const int32_t status = refusal ? refusal->error.status : SENSORHAL_OK;

    if (!scanned)
        return;
    if (status == SENSORHAL_E_BUSY)
        repeats_note_delay(&scanned->repeats, writer);
    if (is_sent_once(write) || (write->count == 0 && !refusal))
        repeats_note(&scanned->repeats, write, writer, !refusal);
    if (!mark->is_set)
        return;
    if (!refusal && write->count == 0 && write->action == SENSORHAL_SAVE)
        scanned->saved_edits = mark->edits;
    if (!refusal)
        release(scanned, write, mark);
    if (may_have_been_sent(write, status))
        edits_note(&scanned->edits, write, mark->shown, !refusal);
}

void scans_note_closed(struct scans *scans, uint64_t connection)
{
    for (struct scanned_device *scanned = scans->first; scanned; scanned = scanned->next)
        repeats_note_closed(&scanned->repeats, connection);
}
