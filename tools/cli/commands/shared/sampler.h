/*
 * What watch and log share: the chosen points are polled, and looked at on a fixed beat. Each call
 * that returns an int has reported its failure, and returns an exit status.
 */
#ifndef TOOLS_CLI_COMMANDS_SHARED_SAMPLER_H
#define TOOLS_CLI_COMMANDS_SHARED_SAMPLER_H

#include "tools/cli/arguments/points.h"
#include "tools/cli/commands/shared/lending.h"

/* Rows of an option table. The command's own row for --interval tells its default. */
#define COUNT_OPTION                                              \
    {                                                             \
        "count", 'n', "N", "End after this many intervals", false \
    }
#define DURATION_OPTION                                     \
    {                                                       \
        "duration", 0, "TIME", "End after this time", false \
    }

struct sampler {
    struct selection selection;
    struct point_list list;
    struct lending lending;
    int64_t interval_ns;
    int64_t duration_ns;
    int64_t beats_left;
    int64_t start_ns;
    int64_t next_beat;
    int64_t time_ns; /* Of the present beat, in UTC. */
};

/* Reads the options and finds the points. Fails if no device answers. */
int sampler_open(const struct invocation *call, int64_t default_interval_ns,
                 struct sampler *sampler);

/* Has the buses' notices passed to `notice`. With NULL, as at first, they are reported with a time.
 */
void sampler_set_notice(const struct sampler *sampler, sensorhal_notice_fn notice, void *user);

/* Starts polling, and waits for the first samples. From here on, Ctrl-C is a regular end. */
int sampler_start(struct sampler *sampler);

/* Waits for the next beat and puts the latest samples into the list. Returns false at the end. */
bool sampler_next(struct sampler *sampler);

/* Reports each device that has fallen silent or come back since the last call. */
void sampler_report_links(struct sampler *sampler);

/* Follows sampler_open(), whether or not it succeeded. */
void sampler_close(struct sampler *sampler);

#endif
