/* The inside of a simulated Meriam module. */
#ifndef TOOLS_SIM_MERIAM_MODULE_H
#define TOOLS_SIM_MERIAM_MODULE_H

#include "tools/sim/meriam/channel.h"
#include "tools/sim/meriam/meriam.h"

enum { SERIAL_SIZE = 12, REVISION_SIZE = 8, MODULE_CHANNELS = 4, TEMPERATURE_CHANNEL = 3 };

enum { INFO_EXTRA_MAX = 200, ECHO_THIRD = 256 };

enum groups { GROUPS_ALL, GROUPS_FIRST, GROUPS_NONE, GROUPS_REVERSED };

/* What a module once answered to a command. */
struct recorded_answer {
    uint8_t request[3 + MODULE_CHANNELS]; /* The command's three bytes, and its data. */
    uint8_t answer[1 + MSP_DATA_MAX];     /* The general status, and the data. */
    size_t request_size;
    size_t answer_size;
};

struct module {
    struct sim_device base;
    enum sim_module_type type;
    uint8_t network;
    uint8_t address;
    int64_t silent_until;
    struct channel channels[MODULE_CHANNELS];
    struct recorded_answer *recorded; /* For a module from an audit, which knows no others. */
    size_t recorded_count;

    /* What the control commands can change; see docs/simulator.md. */
    char serial[SERIAL_SIZE + 1];
    char stack_serial[SERIAL_SIZE + 1];
    char firmware[REVISION_SIZE + 1];
    uint32_t sensors;
    uint32_t status;
    uint32_t groups; /* enum groups */
    uint32_t info_extra;
    uint32_t own_network; /* 0: that of its stack. */
    uint32_t result;      /* For CMD3, or ECHO_THIRD. */
    bool thermometer;
    bool boot;
    bool extended_only;
    int64_t restart_time;
};

/* module.c */
bool module_has_channel(const struct module *module, size_t index);
void module_restart(struct module *module);

void module_start(struct sim_device *base);

/* Takes a new reading on each channel. */
void module_advance(struct sim_device *base, int64_t now);

/* A power cycle that takes no time. */
void module_reboot(struct sim_device *base);

#endif
