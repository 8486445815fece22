/*
 * Telling a new action from one that a PLC holds in its register, and so writes on every scan.
 *
 * Each client has its own view of a register, so that one's 0 does not make another's action new. A
 * client is a connection. A new one continues those of its host that have closed, since some
 * masters connect anew for each scan.
 */
#ifndef TOOLS_GATEWAY_MODBUS_REPEATS_H
#define TOOLS_GATEWAY_MODBUS_REPEATS_H

#include "tools/gateway/modbus/write.h"

/* Who has written, and when. */
struct writer {
    const char *host;
    uint64_t connection;
    bool has_gone; /* Its connection has closed. */
    int64_t arrived_ns;
};

/* What clients have lately written to one device's action registers. All zeros is nothing. */
struct repeats {
    struct last_action *first;
};

/* Returns whether the client has held this action since it was done. */
bool repeats_has(const struct repeats *repeats, const struct write *write, struct writer writer);

/* Takes an action or a 0 that has ended. Without memory for it, the next one counts as new. */
void repeats_note(struct repeats *repeats, const struct write *write, struct writer writer,
                  bool done);

/* For a write that waited for the device in vain, and so has held up its client's scan. */
void repeats_note_delay(struct repeats *repeats, struct writer writer);

void repeats_note_closed(struct repeats *repeats, uint64_t connection);
void repeats_clear(struct repeats *repeats);

#endif
