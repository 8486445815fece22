/* sensorhal mecom backup: write a device's settings to a file. */
#include "tools/cli/arguments/options.h"
#include "tools/cli/commands/mecom/mecom.h"
#include "tools/cli/output/outfile.h"
#include "tools/common/json.h"

#include <string.h>

static int back_up(struct job *job, void *unused)
{
    const char *const path = job->call->arguments[0];
    sensorhal_mecom_backup *backup;
    int status =
        job_outcome(job, sensorhal_mecom_backup_take(job->device, progress_show, &job->progress,
                                                     &backup, &job->error));

    (void)unused;
    if (status != EXIT_DONE)
        return status;
    job_tell_caveat(job, NULL);

    const char *const text = sensorhal_mecom_backup_text(backup);
    const size_t count = sensorhal_mecom_backup_count(backup);
    status = outfile_write(path, job->call->yes, text, strlen(text));
    sensorhal_mecom_backup_close(backup);
    if (status != EXIT_DONE || strcmp(path, "-") == 0)
        return status;
    return job_result(
        job, json_pack("{s:o, s:I}", "file", to_json_text(path), "settings", (json_int_t)count),
        "%zu settings written to %s", count, path);
}

static int run_backup(const struct invocation *call)
{
    if (call->json && strcmp(call->arguments[0], "-") == 0)
        return usage_error(call, "a backup is not JSON, so with --json it needs a file");

    const int status = outfile_check(call->arguments[0], call->yes);
    return status == EXIT_DONE ? job_on_device(call, back_up, NULL) : status;
}

const struct command mecom_backup_command = {
    .name = "backup",
    .summary = "Write the device's settings to a text file",
    .arguments = "FILE",
    .help = "It only reads from the device. The file has one setting a line, and may be edited and "
            "kept under version control. A FILE of - is standard output, and one that exists is "
            "replaced only with --yes.",
    .examples = "sensorhal mecom backup -p /dev/ttyUSB0 oven.txt",
    .groups = OPTIONS_DEVICE,
    .least_arguments = 1,
    .most_arguments = 1,
    .run = run_backup,
};
