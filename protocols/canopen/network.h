/*
 * What has been heard of each node on a CAN bus, and whose answer an SDO answer is. No I/O.
 *
 * SDO has no sequence number, and all masters share a node's one channel. All that can be relied on
 * is that a node answers in order, and that an answer names its object.
 */
#ifndef PROTOCOLS_CANOPEN_NETWORK_H
#define PROTOCOLS_CANOPEN_NETWORK_H

#include "protocols/canopen/emergency.h"
#include "protocols/canopen/frame.h"

/* Our latest request to a node. */
struct own_request {
    struct sdo sdo;
    bool is_open;
    int64_t sent_ns;             /* Of its first try. */
    unsigned rivals[SDO_KINDS];  /* How many answers of a kind other masters' requests explain, */
    unsigned answers[SDO_KINDS]; /* and how many have come. */
};

/* Another master's latest. */
struct other_request {
    struct sdo sdo;
    bool is_open;
    int64_t heard_ns;
};

/* An object whose value tells a node from another, as we have read it. The index is 0 before. */
struct node_sign {
    struct canopen_object object;
    uint32_t value;
};

enum { CANOPEN_SIGNS = 3 };

struct canopen_node {
    /* What it is. A boot-up, another identity or a gap in our listening makes that NULL. */
    const struct canopen_product *product;
    int64_t identified_ns; /* When that was set. */
    uint32_t version;      /* Of its firmware, as its driver numbers that. */
    uint32_t identity[SUBINDEX_PRODUCT + 1];
    int64_t contested_ns;                  /* Of its last boot-up or change of identity, or 0. */
    struct node_sign signs[CANOPEN_SIGNS]; /* Since it was identified. Its driver chooses them. */
    int64_t told_ns; /* When a borrower got its identity. What ends `product` makes this 0. */

    uint32_t boots;
    uint32_t boots_expected; /* By the call that is under way. */
    bool is_stopped;
    struct emergencies emergencies;

    struct own_request own;
    struct other_request other;
    unsigned unanswered; /* Of our own requests. */
    int64_t doubt_ns;    /* When we lost count of other masters' answers, or 0. */
    struct sdo latest;   /* Answer that was ours. The bus may deliver it twice. */
    unsigned markers;    /* How many have been asked for. */
};

/* All zeros is a bus on which nothing has been heard. */
struct canopen_network {
    struct canopen_node nodes[CANOPEN_NODE_MAX + 1];
    uint32_t bitrate;
    int64_t sent_ns;   /* Of our latest request. */
    int64_t paid_ns;   /* Until when our share of the bus has been used. */
    unsigned stops;    /* The bus's count when it was last looked at. */
    int64_t hurry_ns;  /* Until then, a stop is taken to be waiting for the bus. */
    int64_t closed_ns; /* When the port was last closed, or 0. */
    uint8_t booted;    /* The node whose boot-up is the answer to the request just made, or 0. */
    bool holds_change; /* The port could not retract the last. */
};

/* These forget what one node is, and what each is. */
void network_forget_node(struct canopen_node *node);
void network_forget(struct canopen_network *network);

/* Returns whether an earlier answer could be taken for the one to this request. */
bool network_needs_marker(const struct canopen_node *node, const struct sdo *request);

/* Notes a try. Returns false if it must not go out, since the node has restarted. */
bool network_note_sent(struct canopen_network *network, uint8_t id, const struct sdo *request);

/* Returns when our share of the bus has room for another request and its answer. */
int64_t network_room_ns(const struct canopen_network *network);

/*
 * Takes each message that comes in. Returns whether the bus should get it: an answer of ours, a
 * boot-up in place of one, or an answer that nobody seems to have asked for.
 */
bool network_hear(struct canopen_network *network, const struct can_message *message);

#endif
