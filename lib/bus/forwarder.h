/* What a protocol provides so that other programs' requests can share a line with ours. */
#ifndef LIB_BUS_FORWARDER_H
#define LIB_BUS_FORWARDER_H

#include "lib/bus/turn.h"

/* What can be told of a request without sending it. */
struct frame_facts {
    size_t start; /* Where it is among the bytes. */
    uint32_t address;
    sensorhal_frame_kind kind;
    const char *objection; /* Why it is barred. */
    bool is_answered;
    bool all_answer;   /* Every device that it reaches does, all at once. */
    size_t wire_bytes; /* Of the request and its usual answer. */
    int64_t slow_ns;   /* How long it may take to carry out, on top of the timeout. */
    char text[56];     /* Printable, and without the address. */
};

struct forwarder {
    /* Finds and examines the first request. `*used` is as for sensorhal_frame_find(). */
    bool (*find)(const uint8_t *bytes, size_t size, size_t *used, struct frame_facts *facts);

    /* Returns whether what is sent to `address` may have an effect on the device. */
    bool (*reaches)(uint32_t address, uint32_t device);

    /*
     * Sends a request that was found as if it were ours, so that its answer is told from all others
     * as ours are. Writes any answer, a refusal too, as its sender expects it.
     */
    sensorhal_status (*forward)(struct turn *turn, const uint8_t *request, size_t size,
                                uint8_t *answer, size_t *answer_size);

    /* As sensorhal_frame_refuse(). No client must take that for a reason to try again. */
    size_t (*refuse)(const uint8_t *request, size_t size, sensorhal_status reason, uint8_t *answer);
};

#endif
