/* What the subcommands of "sensorhal mecom" share. Each int that is returned is an exit status. */
#ifndef TOOLS_CLI_COMMANDS_MECOM_JOB_H
#define TOOLS_CLI_COMMANDS_MECOM_JOB_H

#include "tools/cli/arguments/command.h"
#include "tools/cli/output/jsonl.h"
#include "tools/cli/output/progress.h"
#include "tools/cli/output/report.h"

#include <sensorhal/mecom.h>

struct job {
    const struct invocation *call;
    sensorhal_bus *bus;
    sensorhal_device *device; /* NULL for a job on a whole line. */
    char title[160];          /* "oven (TEC-1091, serial 112)" */
    struct progress progress;
    sensorhal_error error;
};

typedef int work_fn(struct job *job, void *context);

/* Open the device that the options choose, or the line of -p, for `work`. */
int job_on_device(const struct invocation *call, work_fn *work, void *context);
int job_on_line(const struct invocation *call, work_fn *work, void *context);

/* Comes before each change: Ctrl-C then cancels the call, and the user is told its outcome. */
int job_may_change(void);

/* Follows a library call that was given the job's error: clears the progress bar, and reports. */
int job_outcome(struct job *job, sensorhal_status status);

/* Reports a parameter's caveat after a change to it, or with NULL the firmware's. */
void job_tell_caveat(struct job *job, const char *name);

/* Saves a device's settings to flash if --save was given. */
int job_save_if_asked(struct job *job, sensorhal_device *device);

/* Returns what a result's last sentence says of saving. */
const char *job_saving_words(const struct job *job);

/* Prints "DEVICE: words", or with --json the device's name and then `fields`, which it releases. */
int job_result(const struct job *job, json_t *fields, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Reads --channel as 1 to 4 or "tec1" to "tec4". Reports a usage error and returns false. */
bool job_channel(const struct invocation *call, int *channel);

#endif
