/* sensorhal mecom firmware: install a firmware image. */
#include "tools/cli/arguments/options.h"
#include "tools/cli/commands/mecom/mecom.h"
#include "tools/cli/commands/shared/prompt.h"

struct request {
    sensorhal_mecom_firmware *firmware;
    int64_t fast_baud;
};

static int install(struct job *job, void *context)
{
    const struct request *const request = context;
    sensorhal_identity before;
    sensorhal_identity after;

    sensorhal_device_get_identity(job->device, &before);

    int status = prompt_confirm(
        job->call,
        "This replaces firmware %s of %s with %s (%zu bytes). The device stops controlling, "
        "restarts "
        "and loses what is not saved. Losing power while it installs can destroy it.",
        before.firmware, job->title, job->call->arguments[0],
        sensorhal_mecom_firmware_size(request->firmware));
    if (status == EXIT_DONE)
        status = job_may_change();
    if (status == EXIT_DONE)
        status = job_outcome(job, sensorhal_mecom_firmware_install(
                                      job->device, request->firmware, (uint32_t)request->fast_baud,
                                      progress_show, &job->progress, &job->error));
    if (status != EXIT_DONE)
        return status;
    sensorhal_device_get_identity(job->device, &after);
    return job_result(
        job, json_pack("{s:s, s:s}", "firmware", after.firmware, "old_firmware", before.firmware),
        "it runs firmware %s now, and had %s", after.firmware, before.firmware);
}

static int run_firmware(const struct invocation *call)
{
    struct request request = {0};
    sensorhal_error error;

    if (!option_integer(call, "fast-baud", 4800, 1000000, &request.fast_baud))
        return EXIT_USAGE;
    if (sensorhal_mecom_firmware_open(call->arguments[0], &request.firmware, &error) !=
        SENSORHAL_OK)
        return report_error(&error);

    const int status = job_on_device(call, install, &request);
    sensorhal_mecom_firmware_close(request.firmware);
    return status;
}

const struct command mecom_firmware_command = {
    .name = "firmware",
    .summary = "Install firmware from an Intel HEX file",
    .arguments = "FILE",
    .help = "It checks the file, asks, and sends the image. The old firmware stays untouched until "
            "the device has called the new one valid. The device is then silent for about 10 s, "
            "and must keep its power. Take a backup first.",
    .examples = "sensorhal mecom firmware -p /dev/ttyUSB0 --fast-baud 1000000 tec-6.01.hex",
    .options =
        (const struct command_option[]){
            {"fast-baud", .value = "RATE",
             .help = "Send the image at this rate; the default is the rig file's fast_baud"},
            {0},
        },
    .groups = OPTIONS_DEVICE,
    .least_arguments = 1,
    .most_arguments = 1,
    .run = run_firmware,
};
