/* sensorhal mecom save, reset and raw: single commands, to one device or to all on a line. */
#include "tools/cli/arguments/options.h"
#include "tools/cli/commands/mecom/mecom.h"
#include "tools/cli/output/terminal.h"
#include "tools/common/json.h"
#include "tools/common/text.h"

#include <strings.h>

#define BROADCAST_HELP                                                                           \
    "\n\nWith -a mecom:255 it goes to every MeCom device on the line. None answers, so nothing " \
    "is waited for or confirmed."

struct order {
    const char *payload;
    sensorhal_action action;
};

static int broadcast(struct job *job, void *context)
{
    const char *const payload = ((const struct order *)context)->payload;
    int status = job_may_change();

    if (status == EXIT_DONE)
        status = job_outcome(job, sensorhal_mecom_broadcast(job->bus, payload, &job->error));
    if (status != EXIT_DONE)
        return status;
    return job_result(job, json_pack("{s:s, s:n}", "request", payload, "answer"),
                      "%s sent to all; no device confirms a broadcast", payload);
}

static int act(struct job *job, void *context)
{
    const sensorhal_action action = ((const struct order *)context)->action;
    int status = job_may_change();

    if (status == EXIT_DONE)
        status = job_outcome(job, sensorhal_device_act(job->device, 0, action, &job->error));
    if (status != EXIT_DONE)
        return status;
    return job_result(
        job, json_pack("{s:s, s:s}", "channel", "board", "action", sensorhal_action_name(action)),
        "%s", action == SENSORHAL_SAVE ? "saved to flash" : "restarted, and answers again");
}

static int send_raw(struct job *job, void *context)
{
    const char *const payload = ((const struct order *)context)->payload;
    char answer[SENSORHAL_MECOM_ANSWER_SIZE];
    int status = job_may_change();

    if (status == EXIT_DONE)
        status = job_outcome(
            job, sensorhal_mecom_raw(job->device, payload, answer, sizeof answer, &job->error));
    if (status != EXIT_DONE)
        return status;
    if (job->call->json || *answer == '\0')
        return job_result(
            job, json_pack("{s:s, s:o}", "request", payload, "answer", to_json_text(answer)),
            "acknowledged");
    puts(make_safe(answer));
    return EXIT_DONE;
}

static int give(const struct invocation *call, work_fn *work, struct order order)
{
    const char *const address = option_text(call, "address");

    if (address &&
        (strcasecmp(address, "mecom:255") == 0 || strcasecmp(address, "mecom:0xff") == 0))
        return job_on_line(call, broadcast, &order);
    return job_on_device(call, work, &order);
}

static int run_save(const struct invocation *call)
{
    return give(call, act, (struct order){"SP", SENSORHAL_SAVE});
}

static int run_reset(const struct invocation *call)
{
    return give(call, act, (struct order){"RS", SENSORHAL_RESET});
}

static int run_raw(const struct invocation *call)
{
    return give(call, send_raw, (struct order){.payload = call->arguments[0]});
}

const struct command mecom_save_command = {
    .name = "save",
    .summary = "Save the settings to flash, and wait for the outcome",
    .help = "Flash lasts for about 100,000 saves." BROADCAST_HELP,
    .examples = "sensorhal mecom save -p /dev/ttyUSB0",
    .groups = OPTIONS_DEVICE,
    .run = run_save,
};

const struct command mecom_reset_command = {
    .name = "reset",
    .summary = "Restart the device, and wait until it is back",
    .help = "It clears the device's error, and loses what has not been saved." BROADCAST_HELP,
    .examples = "sensorhal mecom reset -p /dev/ttyUSB0",
    .groups = OPTIONS_DEVICE,
    .run = run_reset,
};

const struct command mecom_raw_command = {
    .name = "raw",
    .summary = "Send any MeCom command, and show the answer",
    .arguments = "PAYLOAD",
    .help = "PAYLOAD is a frame without its address, sequence number and checksum. No limit is "
            "checked. Only a command that is known to read is repeated when its answer is "
            "lost." BROADCAST_HELP,
    .examples = "sensorhal mecom raw -p /dev/ttyUSB0 '?VR03E801'\n"
                "sensorhal mecom raw -p /dev/ttyUSB0 -a mecom:255 ES",
    .groups = OPTIONS_DEVICE,
    .least_arguments = 1,
    .most_arguments = 1,
    .run = run_raw,
};
