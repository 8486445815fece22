/* Progress on standard error: a bar on a terminal, and elsewhere a line for each new step. */
#ifndef TOOLS_CLI_OUTPUT_PROGRESS_H
#define TOOLS_CLI_OUTPUT_PROGRESS_H

#include <stdbool.h>
#include <stdint.h>

/* Starts as all zeros, but for `plain`. For one thread at a time. */
struct progress {
    bool plain; /* No bar even on a terminal, as --trace needs. */
    bool drawn;
    int64_t drawn_ns;
    char step[160];
};

/* A sensorhal_progress_fn, whose `user` is a struct progress. `done` runs from 0 to 1. */
void progress_show(const char *step, double done, void *user);

bool progress_has_bar(const struct progress *progress);

/* Takes the bar off the screen: at the end, and before printing anything else. */
void progress_clear(struct progress *progress);

#endif
