/* Bytes on their way to the host. */
#ifndef TOOLS_SIM_LINE_BURSTS_H
#define TOOLS_SIM_LINE_BURSTS_H

#include "tools/sim/model/clock.h"

#include <stdbool.h>
#include <stddef.h>

struct burst {
    struct burst *next;
    int64_t due;
    bool ends_msp_answer;
    size_t size;
    uint8_t bytes[];
};

struct bursts {
    struct burst *first; /* The soonest. */
    size_t count;
};

/* Like a UART's buffer, the queue loses what it has no room for. */
void bursts_add(struct bursts *bursts, const uint8_t *bytes, size_t size, int64_t due,
                bool ends_msp);

/* Takes off the first, which must exist. The caller frees it. */
struct burst *bursts_take(struct bursts *bursts);

#endif
