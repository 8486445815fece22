/* The inside of a simulated line, and its control commands. */
#ifndef TOOLS_SIM_LINE_LINE_H
#define TOOLS_SIM_LINE_LINE_H

#include "tools/sim/line/port.h"
#include "tools/sim/line/wire.h"

#include <pthread.h>

struct sim_line {
    pthread_mutex_t lock; /* Guards all that follows. */
    struct wire wire;
    struct port port;
    int timer;
    int64_t timer_due;
    bool stopping;
    bool has_thread;
    pthread_t thread;
};

/* control.c: runs a command, which it cuts into words. */
bool line_control(struct sim_line *line, char *command, struct sim_reply *reply);

/* device_control.c: the commands that name a device. */
struct device_command;
const struct device_command *device_command_find(const char *name);
bool device_command_run(const struct device_command *command, struct rack *rack, char *words,
                        struct sim_reply *reply);

#endif
