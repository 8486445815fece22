/* Searching several ports at once, and what was found on them. */
#ifndef TOOLS_CLI_COMMANDS_PROBE_SURVEY_H
#define TOOLS_CLI_COMMANDS_PROBE_SURVEY_H

#include "tools/cli/arguments/command.h"
#include "tools/cli/output/progress.h"

#include <pthread.h>
#include <sensorhal.h>

enum { SURVEY_PORTS_MAX = 256 };

struct found_device {
    sensorhal_identity identity;
    uint32_t baud; /* 0 on a port whose rate is not set from here. */
    size_t point_count;
    bool has_output;
    bool is_bridge; /* It has no point but, at most, its own temperature. */
    double poll_s;  /* As from sensorhal_device_line_time(). */
    double readback_s;
    char channels[SENSORHAL_CHANNELS][SENSORHAL_NAME_SIZE]; /* Empty for one that it lacks. */
};

struct surveyed_port {
    struct survey *survey;
    char *name; /* As it was given, but without "@baud" once the survey has run. */
    sensorhal_bus *bus;
    sensorhal_status outcome;
    sensorhal_error error;
    struct progress progress;
    int64_t next_line_ns; /* Where there is no bar. */
    bool finished;
    bool out_of_memory;
    struct found_device *devices;
    size_t device_count;
};

/* Starts as all zeros. */
struct survey {
    struct surveyed_port *ports;
    size_t port_count;
    uint32_t flags;
    pthread_mutex_t lock; /* Of the ports' `progress` and `finished`. */
};

/* These two return an exit status. A port that fails is reported, and the others carry on. */
int survey_add_port(struct survey *survey, const char *name);
int survey_run(struct survey *survey, const struct invocation *call);

void survey_free(struct survey *survey);

#endif
