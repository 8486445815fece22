/* What the two kinds of CAN port share. Only messages with 11-bit identifiers and data pass. */
#ifndef LIB_TRANSPORT_CAN_H
#define LIB_TRANSPORT_CAN_H

#include "lib/transport/transport.h"

enum {
    CAN_DATA_MAX = 8,
    CAN_MESSAGE_BITS = 135, /* The most, with stuff bits and the gap that follows. */
    CAN_TEXT_MAX = 22,      /* "t", identifier, size, data and a carriage return. */
    CAN_USUAL_BITRATE = 1000000,
    CAN_SHARE_DIVISOR = 5, /* In the long run we take no more than this part of the bus's time. */
};

struct can_message {
    uint16_t id;
    uint8_t size;
    uint8_t data[CAN_DATA_MAX];
};

/* A way to a CAN bus. Its functions behave as those of a transport do. */
struct can_adapter {
    const char *folder; /* In which its targets are the names of files. */

    /* Gives the bit rate that a target states, or 0. No I/O. */
    sensorhal_status (*parse)(const char *target, uint32_t *bitrate, sensorhal_error *error);

    /* Bit n of `groups` asks for the 128 identifiers from 128 n on. Others may come too. */
    sensorhal_status (*open)(struct port *port, uint16_t groups, uint32_t *bitrate,
                             const struct deadline *deadline, sensorhal_error *error);
    void (*close)(struct port *port);
    bool (*restore)(struct port *port, char *what, size_t size);

    /* A message may be left out while the bus takes none. The port's remark then says so. */
    sensorhal_status (*send)(struct port *port, const struct can_message *message, bool is_change,
                             const struct deadline *deadline, sensorhal_error *error);
    sensorhal_status (*receive)(struct port *port, struct can_message *message,
                                const struct deadline *deadline, sensorhal_error *error);

    /* Returns false if a change may still go out, which closing the port would not prevent. */
    bool (*retract)(struct port *port);
};

extern const struct can_adapter slcan_adapter;
extern const struct can_adapter socketcan_adapter;

/* Writes a message as a serial-line adapter has it, as in "t702100\r". Returns the length. */
size_t can_format(const struct can_message *message, uint8_t text[CAN_TEXT_MAX]);

/* Reads such a text without its carriage return. Returns false for anything else. */
bool can_parse(const uint8_t *text, size_t length, struct can_message *message);

#endif
