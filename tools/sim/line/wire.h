/*
 * The wire between a host and the devices, without I/O: bytes go in with their time, and come out
 * in bursts that are due when their last byte would have arrived.
 */
#ifndef TOOLS_SIM_LINE_WIRE_H
#define TOOLS_SIM_LINE_WIRE_H

#include "tools/sim/line/bursts.h"
#include "tools/sim/line/can/bus.h"
#include "tools/sim/line/fault.h"

struct wire {
    struct rack rack;
    struct faults faults;
    struct sim_can_bus *can; /* If not NULL, the wire leads to its adapter. */
    uint64_t random;
    bool fast;
    uint32_t most_baud; /* Above this the cable carries nothing. 0 for no limit. */
    bool echo;
    bool babble;

    uint8_t heard[2 * MECOM_FRAME_MAX]; /* What may yet become a frame. */
    size_t heard_size;
    uint32_t baud; /* The host's rate, now and at the bytes before. */
    uint32_t former_baud;
    int64_t host_done;    /* When the host's last byte has crossed the wire, */
    int64_t devices_done; /* and the devices'. */
    int64_t msp_ready;    /* When the pause after the last MSP answer is over. */

    struct bursts bursts;
};

void wire_init(struct wire *wire, uint32_t baud, uint64_t seed, bool fast);
void wire_destroy(struct wire *wire);

/* Puts a CAN bus behind a wire that has no devices yet. Returns false when out of memory. */
bool wire_make_can(struct wire *wire, uint32_t bitrate, enum sim_adapter_kind adapter);

/* Takes bytes that the host began to send at `now`. */
void wire_hear(struct wire *wire, const uint8_t *bytes, size_t size, uint32_t baud, int64_t now);

/* Lets a CAN bus run, which may bring bursts. Returns when it next needs to, or SIM_NEVER. */
int64_t wire_run(struct wire *wire, int64_t now);

/* Returns when the next burst is due, or SIM_NEVER. */
int64_t wire_due(const struct wire *wire);

/* Takes off the next burst, which must exist, as sent at `now`. The caller frees it. */
struct burst *wire_take(struct wire *wire, int64_t now);

/* Loses all that is on its way, in either direction. */
void wire_clear(struct wire *wire);

/* Keeps a babbling line supplied. Call it after taking what was due. */
void wire_babble(struct wire *wire, int64_t now);

#endif
