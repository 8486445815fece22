/* One MeCom command while a simulated device carries it out, and the handlers of the commands. */
#ifndef TOOLS_SIM_MECOM_CALL_H
#define TOOLS_SIM_MECOM_CALL_H

#include "tools/sim/mecom/device.h"

struct call {
    struct mecom_device *device;
    const char *next; /* The arguments that have not been taken. */
    size_t left;
    bool malformed;
    bool silent;
    char *out;               /* Where the answer goes on. An empty answer is an ACK. */
    struct sim_reply change; /* What the command would change, if anything. */
};

/* Takes an argument. If it is missing or not hex, that gives 0 and call_is_complete() fails. */
uint64_t call_take(struct call *call, size_t digits);
bool call_is_complete(const struct call *call);
void call_put(struct call *call, uint64_t value, size_t digits);

#endif
