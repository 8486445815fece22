/* A serial-line CAN adapter: the commands of the Lawicel protocol, and the state that they set. */
#ifndef TOOLS_SIM_LINE_CAN_ADAPTER_H
#define TOOLS_SIM_LINE_CAN_ADAPTER_H

#include "tools/sim/model/can_frame.h"

enum sim_adapter_kind { SIM_LAWICEL, SIM_CANABLE };
enum sim_channel { SIM_CHANNEL_CLOSED, SIM_CHANNEL_OPEN, SIM_CHANNEL_LISTENING };

extern const char *const sim_adapter_kinds[];

struct sim_adapter_counts {
    uint64_t frames; /* That the host has sent, whether or not they reached the bus. */
    uint64_t bits;
    uint64_t answer_bits;
    uint64_t non_sdo;
    uint64_t openings;
};

struct sim_adapter {
    uint32_t kind; /* enum sim_adapter_kind */
    bool holds;    /* It keeps a frame that nobody acknowledges. */
    bool bus_off;
    uint32_t channel;    /* enum sim_channel */
    uint32_t bitrate;    /* 0 until it is set. */
    bool silent;         /* A CANable is to open for listening. */
    bool unacknowledged; /* A frame was, since the flags were last read. */
    bool overflowed;
    uint32_t waiting; /* Frames of the host that have not crossed the bus. */
    char command[SIM_CAN_TEXT_SIZE];
    size_t command_size;
    struct sim_adapter_counts counts;
};

/* Whether the rate is one that `Sn` can set. */
bool sim_adapter_has_bitrate(uint32_t bitrate);

/* Takes a byte from the host, and says what comes back. Returns whether `frame` is to be sent. */
bool sim_adapter_take(struct sim_adapter *adapter, uint8_t byte, struct sim_reply *answer,
                      struct sim_can_frame *frame);

bool sim_adapter_sends(const struct sim_adapter *adapter);
bool sim_adapter_receives(const struct sim_adapter *adapter, uint32_t bitrate);

/* As when it loses its power. */
void sim_adapter_reset(struct sim_adapter *adapter);

#endif
