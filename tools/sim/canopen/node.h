/* The inside of a simulated CANopen node: a Meerstetter device with another way in. */
#ifndef TOOLS_SIM_CANOPEN_NODE_H
#define TOOLS_SIM_CANOPEN_NODE_H

#include "tools/sim/canopen/indices.h"
#include "tools/sim/canopen/protocol.h"
#include "tools/sim/mecom/device.h"

enum { NODE_PDOS = 16, PDO_SUBINDICES = 6, NODE_ERRORS_KEPT = 10 };

/* In the order of their indices, from 0x1400 in steps of 0x200. */
enum pdo_table { RECEIVE_SETUP, RECEIVE_MAPPING, TRANSMIT_SETUP, TRANSMIT_MAPPING, PDO_TABLES };

/* The objects of the communication segment that a save keeps. */
struct communication {
    uint32_t sync_id;
    uint32_t inhibit_time;
    uint32_t heartbeat_ms;
    uint32_t pdos[PDO_TABLES][NODE_PDOS][PDO_SUBINDICES];
};

struct sim_node {
    struct mecom_device device;
    const struct node_product *product;
    uint8_t id;
    enum nmt_state state;
    struct communication present;
    struct communication saved;
    uint32_t starts; /* The device's, when the node last began. */
    int64_t heartbeat_at;
    uint32_t announced_error;
    uint32_t errors[NODE_ERRORS_KEPT]; /* The newest first. */
    uint32_t error_count;

    /* What the control commands can change; see docs/simulator.md. */
    uint32_t bitrate;
    uint32_t vendor;
    uint32_t product_code;
    uint32_t revision;
    bool save_waits;
};

/* One subindex of one object, as an SDO request finds it. */
struct node_entry {
    uint8_t size;
    uint32_t value;
    bool writable;
    bool identifies;   /* It tells this device from another. */
    uint32_t *stored;  /* Where a write goes: here, */
    struct slot *slot; /* or to this parameter. With neither, it is a command. */
};

#endif
