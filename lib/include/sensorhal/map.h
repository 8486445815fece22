/* SPDX-License-Identifier: MIT */
/*
 * The gateway's Modbus register map. It may grow into its spare registers, which read 0, but what
 * is here never moves.
 *
 * Addresses are as on the wire, from 0. Functions 3 and 4 read the same map. A field is one
 * register unless its comment gives a type:
 *
 *  - u32, i32 and f32 take two registers, in the gateway's word order. Counters wrap around.
 *  - text[N] takes N registers. It is UTF-8 with the first byte in the high half of the first
 *    register, whatever the word order, and is filled up with zero bytes, one at least.
 */
#ifndef SENSORHAL_MAP_H
#define SENSORHAL_MAP_H

enum {
    SENSORHAL_MAP_VERSION = 1, /* Stays while only spare registers get a meaning. */
    SENSORHAL_MAP_UNIT_MAX = 247,
    /* Both are the gateway itself, unless the rig file gives one of them to a device or a table. */
    SENSORHAL_MAP_GATEWAY_UNIT = 255,
    SENSORHAL_MAP_OTHER_GATEWAY_UNIT = 0
};

/* Whether a device or a table can have this unit, which is not negative. */
#define SENSORHAL_MAP_IS_UNIT(unit) \
    ((unit) <= SENSORHAL_MAP_UNIT_MAX || (unit) == SENSORHAL_MAP_GATEWAY_UNIT)

enum sensorhal_map_word_order { SENSORHAL_MAP_HIGH_FIRST = 0, SENSORHAL_MAP_LOW_FIRST = 1 };

/* What a read below SENSORHAL_MAP_STATUS gets while the device is offline. */
enum sensorhal_map_offline { SENSORHAL_MAP_OFFLINE_EXCEPTION = 0, SENSORHAL_MAP_OFFLINE_NAN = 1 };

/* ---- A device's unit ---------------------------------------------------------------------- */

/* Where each part begins, and the size of the records that it is made of. */
enum sensorhal_map_part {
    SENSORHAL_MAP_BLOCKS = 0, /* A record for each channel. */
    SENSORHAL_MAP_BLOCK_SIZE = 100,

    SENSORHAL_MAP_STATUS = 1000,
    SENSORHAL_MAP_STATUS_SIZE = 100,
    SENSORHAL_MAP_IDENTITY = 1100,
    SENSORHAL_MAP_IDENTITY_SIZE = 200,
    SENSORHAL_MAP_NAMES = 1300,
    SENSORHAL_MAP_NAMES_SIZE = 100,
    SENSORHAL_MAP_REASON = 1400, /* text[125]: why the device is not online. */
    SENSORHAL_MAP_REASON_SIZE = 125,
    SENSORHAL_MAP_PORT = 1600, /* text[125]: the port of its line, as the rig file has it. */
    SENSORHAL_MAP_PORT_SIZE = 125,

    SENSORHAL_MAP_CHANNELS = 2000, /* A record for each channel. */
    SENSORHAL_MAP_CHANNEL_SIZE = 30,
    /* An f32 for each sensorhal_point: the resolution of its latest sample, or 0. */
    SENSORHAL_MAP_RESOLUTIONS = 2300,
    SENSORHAL_MAP_RESOLUTION_SIZE = 2,
    SENSORHAL_MAP_POINTS = 3000, /* A record for each sensorhal_point. */
    SENSORHAL_MAP_POINT_SIZE = 40,
    /* A text[100] for each sensorhal_point: the names of its values, like "0=off,1=on". */
    SENSORHAL_MAP_LABELS = 16000,
    SENSORHAL_MAP_LABELS_SIZE = 100,

    SENSORHAL_MAP_END = 48000
};

/* Offsets in a channel's block. One request shows it as it was at one moment. */
enum sensorhal_map_block {
    SENSORHAL_BLOCK_MEASUREMENTS = 0,           /* An f32 for each slot. */
    SENSORHAL_BLOCK_MEASUREMENT_QUALITIES = 32, /* A sensorhal_quality for each slot. */
    SENSORHAL_BLOCK_AGE = 48,       /* u32: ms, of the oldest polled measurement; all ones: none. */
    SENSORHAL_BLOCK_SETPOINTS = 50, /* An f32 for each slot. Written as whole pairs. */
    SENSORHAL_BLOCK_SETPOINT_QUALITIES = 82,
    SENSORHAL_BLOCK_ENABLE = 98, /* Written as 0 or 1. Also the coil with the channel's number. */
    SENSORHAL_BLOCK_ACTION = 99  /* Written as a sensorhal_action, or 0. Reads 0. */
};

enum { SENSORHAL_MAP_ENABLE_UNKNOWN = 65535 };

/* Offsets from SENSORHAL_MAP_STATUS. */
enum sensorhal_map_status {
    SENSORHAL_STATUS_MAP_VERSION = 0,
    SENSORHAL_STATUS_WORD_ORDER = 1,
    /*
     * u32: changes whenever identity, names, channels, points or labels may have, also across
     * reloads and restarts. Read it before and after them. A write that directly follows a read of
     * these two registers alone gets exception 06 if the rig was reloaded in between.
     */
    SENSORHAL_STATUS_REVISION = 2,
    SENSORHAL_STATUS_LINK = 4,     /* A sensorhal_link. */
    SENSORHAL_STATUS_CHANNELS = 5, /* Bit n: the device has channel n. */
    SENSORHAL_STATUS_POLL_MS = 6,  /* u32 */
    SENSORHAL_STATUS_AGE_MS = 8,   /* u32, like the next five: as in sensorhal_health. */
    SENSORHAL_STATUS_IDENTIFICATIONS = 10,
    SENSORHAL_STATUS_READS = 12,
    SENSORHAL_STATUS_FAILED_READS = 14,
    SENSORHAL_STATUS_WRITES = 16,
    SENSORHAL_STATUS_FAILED_WRITES = 18,
    SENSORHAL_STATUS_RESTARTS = 20,       /* u32 */
    SENSORHAL_STATUS_SHOWS_RESTARTS = 22, /* 1 if the device does, so that the count holds. */

    SENSORHAL_STATUS_LINE_CONNECTED = 40,
    SENSORHAL_STATUS_LINE_BAUD = 42,         /* u32 */
    SENSORHAL_STATUS_LINE_TRANSACTIONS = 44, /* u32, like the rest: as in sensorhal_bus_counters. */
    SENSORHAL_STATUS_LINE_ANSWERS = 46,
    SENSORHAL_STATUS_LINE_TIMEOUTS = 48,
    SENSORHAL_STATUS_LINE_RETRIES = 50,
    SENSORHAL_STATUS_LINE_BYTES_IGNORED = 52,
    SENSORHAL_STATUS_LINE_PORT_ERRORS = 54,
    SENSORHAL_STATUS_LINE_BUSY_MS = 56,

    /* A u32 for each channel: ms, of its oldest setpoint that is not offline; all ones: none. */
    SENSORHAL_STATUS_SETPOINT_AGES = 60
};

/* Offsets from SENSORHAL_MAP_IDENTITY: the texts of a sensorhal_identity, each as long as there. */
enum sensorhal_map_identity {
    SENSORHAL_IDENTITY_ADDRESS = 0,      /* text[16] */
    SENSORHAL_IDENTITY_DRIVER = 16,      /* text[8] */
    SENSORHAL_IDENTITY_MODEL = 24,       /* text[16] */
    SENSORHAL_IDENTITY_SERIAL = 40,      /* text[16] */
    SENSORHAL_IDENTITY_FIRMWARE = 56,    /* text[8] */
    SENSORHAL_IDENTITY_HARDWARE = 64,    /* text[8] */
    SENSORHAL_IDENTITY_VENDOR = 72,      /* text[16] */
    SENSORHAL_IDENTITY_DESCRIPTION = 88, /* text[32] */
    SENSORHAL_IDENTITY_USED = 120
};

/* Offsets from SENSORHAL_MAP_NAMES: what the rig file calls them. */
enum sensorhal_map_names {
    SENSORHAL_NAMES_DEVICE = 0, /* text[50] */
    SENSORHAL_NAMES_BUS = 50,   /* text[50] */
    SENSORHAL_NAMES_TEXT_SIZE = 50
};

/* Offsets in a channel's record. It is all zero if the device lacks the channel. */
enum sensorhal_map_channel {
    SENSORHAL_CHANNEL_NAME = 0,             /* text[16] */
    SENSORHAL_CHANNEL_MEASUREMENTS = 16,    /* Bit n: the channel has the measurement in slot n. */
    SENSORHAL_CHANNEL_SETPOINTS = 17,       /* Likewise. */
    SENSORHAL_CHANNEL_ACTIONS = 18,         /* Bit n: it has the sensorhal_action n. */
    SENSORHAL_CHANNEL_WRITABLE_ACTIONS = 19 /* Those of them that the rig file allows. */
};

/* Offsets in a point's record. It is all zero if the device lacks the point. */
enum sensorhal_map_point {
    SENSORHAL_RECORD_NAME = 0,     /* text[16]: within the channel, such as "target". */
    SENSORHAL_RECORD_UNIT = 16,    /* text[8] */
    SENSORHAL_RECORD_FLAGS = 24,   /* enum sensorhal_point_flag */
    SENSORHAL_RECORD_MINIMUM = 26, /* f32, like the next: as in sensorhal_point_info. */
    SENSORHAL_RECORD_MAXIMUM = 28
};

/* ---- The gateway's unit ------------------------------------------------------------------- */

enum sensorhal_map_gateway {
    SENSORHAL_GATEWAY_MAP_VERSION = 0,
    SENSORHAL_GATEWAY_WORD_ORDER = 1, /* One register, so it is read without knowing it. */
    SENSORHAL_GATEWAY_HEARTBEAT = 2,  /* Tenths of a second since the start. */
    SENSORHAL_GATEWAY_OFFLINE = 3,    /* enum sensorhal_map_offline */
    SENSORHAL_GATEWAY_ACCESS = 4,     /* The sensorhal_access of the client that asks. */
    SENSORHAL_GATEWAY_DEVICES = 5,
    SENSORHAL_GATEWAY_DEVICES_ONLINE = 6,
    SENSORHAL_GATEWAY_CLIENTS = 7,
    SENSORHAL_GATEWAY_UPTIME_S = 8,    /* u32 */
    SENSORHAL_GATEWAY_RELOADS = 10,    /* u32 */
    SENSORHAL_GATEWAY_REQUESTS = 12,   /* u32 */
    SENSORHAL_GATEWAY_EXCEPTIONS = 14, /* u32 */
    SENSORHAL_GATEWAY_TEST_VALUE = 16, /* f32: SENSORHAL_MAP_TEST_VALUE, to check a client with. */
    SENSORHAL_GATEWAY_PRODUCT = 24,    /* text[8]: "sensorhal" */
    SENSORHAL_GATEWAY_VERSION = 32,    /* text[8]: "0.1.0" */
    SENSORHAL_GATEWAY_TEXT_SIZE = 8,
    /* 16 registers each. A device's unit u is bit u % 16 of register u / 16; bit 0 is the lowest.
     */
    SENSORHAL_GATEWAY_UNITS = 40,
    SENSORHAL_GATEWAY_UNITS_ONLINE = 56,

    /* The latest exception on the connection that asks, which says more than its code can. */
    SENSORHAL_GATEWAY_REFUSAL_EXCEPTION = 200,   /* 0 if there has been none. */
    SENSORHAL_GATEWAY_REFUSAL_STATUS = 201,      /* A sensorhal_status. */
    SENSORHAL_GATEWAY_REFUSAL_DEVICE_CODE = 202, /* i32: as in sensorhal_error. */
    SENSORHAL_GATEWAY_REFUSAL_REASON = 204,      /* text[120] */
    SENSORHAL_GATEWAY_REFUSAL_REASON_SIZE = 120,

    SENSORHAL_GATEWAY_END = 400
};

enum { SENSORHAL_MAP_TEST_VALUE = 123456 };

#endif
