/* A classic CAN frame: its text on a serial-line adapter, and its length on the bus. */
#ifndef TOOLS_SIM_MODEL_CAN_FRAME_H
#define TOOLS_SIM_MODEL_CAN_FRAME_H

#include "tools/sim/model/text.h"

enum { SIM_CAN_DATA_MAX = 8, SIM_CAN_TEXT_SIZE = 32, SIM_CAN_BITS_MAX = 160 };

struct sim_can_frame {
    uint32_t id;
    bool extended;
    bool remote;
    uint8_t size;
    uint8_t data[SIM_CAN_DATA_MAX];
};

/* The text is like "t60584000210100000000", without the CR. */
bool sim_can_read(const char *text, struct sim_can_frame *frame);
void sim_can_say(const struct sim_can_frame *frame, struct sim_reply *reply);

bool sim_can_same(const struct sim_can_frame *a, const struct sim_can_frame *b);

/* With its stuff bits, and the pause before the next frame. */
unsigned sim_can_bits(const struct sim_can_frame *frame);

/* The frame with the lower rank wins the bus. */
uint64_t sim_can_rank(const struct sim_can_frame *frame);

/* Numbers in the data have their low byte first. */
uint32_t sim_can_get(const struct sim_can_frame *frame, size_t offset, size_t size);
void sim_can_put(struct sim_can_frame *frame, size_t offset, size_t size, uint32_t value);

#endif
