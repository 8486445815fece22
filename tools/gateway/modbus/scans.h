/*
 * A PLC writes all its outputs on every scan. This remembers enough of each device's writes for
 * that to do no harm: a held action is sent once, and with `stop_holds` a held enable undoes no
 * stop.
 */
#ifndef TOOLS_GATEWAY_MODBUS_SCANS_H
#define TOOLS_GATEWAY_MODBUS_SCANS_H

#include "tools/gateway/modbus/repeats.h"

/* All zeros knows no device. */
struct scans {
    struct scanned_device *first;
};

/* How things stood when a write went to the poller. All zeros until then. */
struct scan_mark {
    bool is_set;
    uint64_t stops;
    uint64_t edits;
    double shown[SENSORHAL_SLOTS];
};

/*
 * Takes the devices of the rig that is served from now on, while no write but a stop is with the
 * poller. Returns false when out of memory.
 */
bool scans_follow(struct scans *scans, const struct served_rig *served);

void scans_clear(struct scans *scans);

/* ---- These take writes that write_check() has accepted, ... --------------------------------- */

/* Refuses a write that would enable an output that a stop holds. */
bool scans_allow(const struct scans *scans, const struct write *write, struct refusal *refusal);

/* Returns whether it is an action that has been done, and is to be acknowledged and not sent. */
bool scans_is_repeat(const struct scans *scans, const struct write *write, struct writer writer);

/* A stop counts from when it is accepted, whatever comes of it. */
void scans_note_stop(struct scans *scans, const struct write *write, struct writer writer);

/* To be called just before the write goes to the poller. */
struct scan_mark scans_mark(const struct scans *scans, const struct write *write);

/* ---- ... and this any but a stop. ----------------------------------------------------------- */

/* `refusal` is NULL for a write that is acknowledged. */
void scans_note_end(struct scans *scans, const struct write *write, struct writer writer,
                    const struct scan_mark *mark, const struct refusal *refusal);

void scans_note_closed(struct scans *scans, uint64_t connection);

#endif
