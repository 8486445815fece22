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

/* device_control.c: the commands that name a device. */
struct device_command;

#endif
