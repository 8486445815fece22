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

/* parameter_commands.c */
enum refusal call_read_value(struct call *call);
enum refusal call_read_values(struct call *call);
enum refusal call_set_value(struct call *call);
enum refusal call_read_metadata(struct call *call);
enum refusal call_read_limits(struct call *call);
enum refusal call_read_big_data(struct call *call);
enum refusal call_set_big_data(struct call *call);

/* bootloader.c */
enum refusal call_control_bootloader(struct call *call);
enum refusal call_stream_firmware(struct call *call);

/* lookup_table.c */
enum refusal call_load_table(struct call *call);

#endif
