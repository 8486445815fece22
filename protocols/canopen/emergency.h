/* A node's emergency messages, from the bus to a line of the log. No I/O. */
#ifndef PROTOCOLS_CANOPEN_EMERGENCY_H
#define PROTOCOLS_CANOPEN_EMERGENCY_H

#include "lib/transport/can.h"

enum { EMERGENCY_DATA_SIZE = 5, EMERGENCIES_TOLD_MAX = 6 };

struct emergency {
    uint16_t code;
    bool has_data; /* The node's own history has only the code. */
    uint8_t data[EMERGENCY_DATA_SIZE];
};

/* What a driver tells of a kind of node. */
struct canopen_product {
    uint32_t vendor;
    uint32_t code;

    /* Puts an emergency with one of the manufacturer's own codes into words. */
    void (*explain)(const struct emergency *emergency, char *text, size_t size);
};

/* All zeros is a node that has sent none. */
struct emergencies {
    const struct canopen_product *product; /* NULL for a node that is none of our business. */
    bool any;
    struct emergency latest;

    /* Only so many of a period are told. */
    int64_t period_ends_ns;
    struct emergency kept[EMERGENCIES_TOLD_MAX];
    uint8_t kept_count;
    uint8_t told_count;
    unsigned left_out;
};

void emergencies_hear(struct emergencies *emergencies, const struct can_message *message);

/* Gives the next thing to tell of the node, if there is one. */
bool emergencies_take_news(struct emergencies *emergencies, char *text, size_t size);

void emergency_describe(const struct emergency *emergency, const struct canopen_product *product,
                        char *text, size_t size);

#endif
