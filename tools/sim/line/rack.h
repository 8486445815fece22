/* The devices on a simulated line. */
#ifndef TOOLS_SIM_LINE_RACK_H
#define TOOLS_SIM_LINE_RACK_H

#include "tools/sim/model/device.h"

enum { RACK_PLACES = 512 };

struct place {
    struct sim_device *device;
    struct sim_device *bridge; /* In a stack: its communication module. */
};

struct rack {
    struct place places[RACK_PLACES];
    size_t count;
    uint32_t baud;
    uint32_t bitrate; /* 0 unless it is a CAN bus. */
    uint64_t random;
    int64_t lead; /* How far the devices' clock is ahead of the real one. */
    struct sim_journal journal;
};

int64_t rack_now(const struct rack *rack);

/* Has every device catch up with the time. */
void rack_advance(struct rack *rack);

/* Whether a description is that of a CANopen node, as "tec:canopen:5" is. */
bool rack_spec_is_node(const char *spec);

/* Adds what a text such as "tec:2,serial=112" describes, at the end. On failure it adds nothing. */
bool rack_add(struct rack *rack, const char *spec, struct sim_reply *reply);

/* Removes a device. A communication module takes its stack with it. */
void rack_remove(struct rack *rack, const struct sim_device *device);
void rack_clear(struct rack *rack);

/* Writes an address as the devices do, or "all". */
bool rack_read_address(const char *text, char address[SIM_ADDRESS_SIZE], struct sim_reply *reply);

/* Whether the device answers at an address from rack_read_address(). */
bool place_is_at(const struct place *place, const char *address);

/* Whether any device does. An empty line still has "all". */
bool rack_has(const struct rack *rack, const char *address, struct sim_reply *reply);

#endif
