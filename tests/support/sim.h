/* Simulated devices for Check programs. Whatever goes wrong in here fails the test. */
#ifndef TESTS_SUPPORT_SIM_H
#define TESTS_SUPPORT_SIM_H

#include "tools/sim/sim.h"

/*
 * Starts an unpaced line behind a symbolic link. `words` are devices, such as "tec:2 m330:0x40",
 * and any of --paced, --tcp, --detached, --baud=N, --bitrate=N and --adapter=KIND.
 */
struct sim_line *sim_start(const char *words);
void sim_stop(struct sim_line *line);

/* Runs a control command. The reply lasts until this thread's next call. */
const char *sim_do(struct sim_line *line, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Runs a control command whose reply is a number. */
double sim_number(struct sim_line *line, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

#endif
