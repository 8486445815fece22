/* CANopen's messages after CiA 301, without I/O. Of SDO it knows the expedited transfers. */
#ifndef PROTOCOLS_CANOPEN_FRAME_H
#define PROTOCOLS_CANOPEN_FRAME_H

#include "lib/transport/can.h"

enum { CANOPEN_NODE_MAX = 127 };

/* An identifier is one of these plus the node ID. */
enum canopen_function {
    CANOPEN_EMERGENCY = 0x080,
    CANOPEN_SDO_ANSWER = 0x580,
    CANOPEN_SDO_REQUEST = 0x600,
    CANOPEN_HEARTBEAT = 0x700,
};

/* The states that a heartbeat tells, as far as they matter here. */
enum { CANOPEN_BOOT_UP = 0x00, CANOPEN_STOPPED = 0x04 };

enum canopen_index {
    INDEX_ERROR_HISTORY = 0x1003,
    INDEX_STORE = 0x1010,
    INDEX_IDENTITY = 0x1018,
    INDEX_FIRST_OWN = 0x2000, /* The objects below it set up the node's part in the network. */
};

enum { SUBINDEX_VENDOR = 1, SUBINDEX_PRODUCT = 2 };

enum sdo_kind {
    SDO_UPLOAD,   /* A read, or the value that answers it. */
    SDO_DOWNLOAD, /* A write, or its acknowledgement. */
    SDO_ABORT,
    SDO_OTHER, /* Part of a longer transfer. It names no object. */
    SDO_KINDS
};

struct canopen_object {
    uint16_t index;
    uint8_t subindex;
};

struct sdo {
    enum sdo_kind kind;
    struct canopen_object object;
    bool goes_on; /* It only begins a longer transfer, and has no value. */
    uint8_t size; /* Of the value: 1 to 4, or 0 if that is not told. */
    uint32_t value;
};

enum canopen_function canopen_function_of(const struct can_message *message);
uint8_t canopen_node_of(const struct can_message *message);
bool canopen_same_object(struct canopen_object a, struct canopen_object b);
bool canopen_is_boot_up(const struct can_message *message);

/* For an upload, or a download of four bytes. */
struct can_message sdo_encode_request(uint8_t node, const struct sdo *request);
struct can_message sdo_encode_abort(uint8_t node, struct canopen_object object, uint32_t code);

/* Reads a request or an answer. Returns false for any other message. */
bool sdo_decode(const struct can_message *message, struct sdo *sdo);

/* Returns whether a server can give this answer to that request. */
bool sdo_answers(const struct sdo *answer, const struct sdo *request);

/*
 * Looks for the first message among lines of text, as a CAN port passes them to its bus, and gives
 * where it starts and ends. If there is none, both are the number of bytes that are of no use.
 */
bool canopen_find(const uint8_t *bytes, size_t size, size_t *start, size_t *end,
                  struct can_message *message);

#endif
