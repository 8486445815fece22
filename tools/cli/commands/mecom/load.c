/* sensorhal mecom load: send a settings dump from the vendor's software. */
#include "tools/cli/arguments/options.h"
#include "tools/cli/commands/mecom/mecom.h"
#include "tools/cli/commands/shared/prompt.h"

static int load(struct job *job, void *dump)
{
    const size_t count = sensorhal_mecom_dump_count(dump);
    int status =
        prompt_confirm(job->call,
                       "This sends %zu settings to %s. Only the device can read them: they "
                       "may switch its outputs on, change its address, and pass the rig "
                       "file's limits.",
                       count, job->title);

    if (status == EXIT_DONE)
        status = job_may_change();
    if (status == EXIT_DONE)
        status = job_outcome(job, sensorhal_mecom_dump_load(job->device, dump, progress_show,
                                                            &job->progress, &job->error));
    if (status == EXIT_DONE)
        status = job_save_if_asked(job, job->device);
    if (status != EXIT_DONE)
        return status;
    return job_result(job,
                      json_pack("{s:I, s:b}", "written", (json_int_t)count, "saved",
                                option_given(job->call, "save")),
                      "%zu settings accepted; %s", count, job_saving_words(job));
}

static int run_load(const struct invocation *call)
{
    sensorhal_mecom_dump *dump;
    sensorhal_error error;

    if (sensorhal_mecom_dump_open(call->arguments[0], &dump, &error) != SENSORHAL_OK)
        return report_error(&error);

    const int status = job_on_device(call, load, dump);
    sensorhal_mecom_dump_close(dump);
    return status;
}

const struct command mecom_load_command = {
    .name = "load",
    .summary = "Send a settings dump (.mepar) from the vendor's software",
    .arguments = "FILE",
    .help = "The device takes a dump only if it is unchanged, and from the same kind of device and "
            "firmware version. It asks first, and stops at the first line that is refused.",
    .examples = "sensorhal mecom load -p /dev/ttyUSB0 oven.mepar --save",
    .options =
        (const struct command_option[]){
            {"save", .help = "Save to flash at the end"},
            {0},
        },
    .groups = OPTIONS_DEVICE,
    .least_arguments = 1,
    .most_arguments = 1,
    .run = run_load,
};
