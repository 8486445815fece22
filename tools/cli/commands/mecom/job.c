/* What the subcommands of "sensorhal mecom" share. */
#include "tools/cli/commands/mecom/job.h"

#include "tools/cli/arguments/options.h"
#include "tools/cli/arguments/selection.h"
#include "tools/cli/output/interrupt.h"
#include "tools/cli/output/terminal.h"

#include <strings.h>

int job_on_device(const struct invocation *call, work_fn *work, void *context)
{
    struct job job = {call, .progress.plain = call->trace};
    struct selection selection;
    int status = selection_open_one(call, &selection, &job.device);

    if (status == EXIT_DONE) {
        sensorhal_identity identity;

        sensorhal_device_get_identity(job.device, &identity);
        snprintf(job.title, sizeof job.title, "%s (%s, serial %s)",
                 sensorhal_device_name(job.device), identity.model, identity.serial);
        job.bus = sensorhal_device_bus(job.device);
        status = work(&job, context);
    }
    selection_close(&selection);
    return status;
}

int job_on_line(const struct invocation *call, work_fn *work, void *context)
{
    const char *const port = option_text(call, "port");
    struct job job = {.call = call};

    if (!port || option_given(call, "config") || option_given(call, "device"))
        return usage_error(call, "this goes to a whole line: choose it with -p PORT alone");
    if (sensorhal_bus_open(port, &job.bus, &job.error) != SENSORHAL_OK)
        return report_error(&job.error);
    interrupt_set_buses(&job.bus, 1);

    int status = selection_prepare_bus(call, job.bus);
    if (status == EXIT_DONE)
        status = work(&job, context);
    interrupt_set_buses(NULL, 0);
    sensorhal_bus_close(job.bus);
    return status;
}

int job_may_change(void)
{
    interrupt_catch();
    return interrupted() ? report_failure(EXIT_INTERRUPTED, "interrupted") : EXIT_DONE;
}

int job_outcome(struct job *job, sensorhal_status status)
{
    progress_clear(&job->progress);
    if (status == SENSORHAL_OK)
        return EXIT_DONE;

    const int exit_status = report_error(&job->error);
    return interrupted() ? EXIT_INTERRUPTED : exit_status;
}

void job_tell_caveat(struct job *job, const char *name)
{
    char caveat[SENSORHAL_CAVEAT_SIZE];

    if (sensorhal_mecom_read_caveat(job->device, name, caveat, NULL) != SENSORHAL_OK ||
        caveat[0] == '\0')
        return;
    if (name)
        report("%s is set, but %s", name, caveat);
    else
        report("%s: %s", sensorhal_device_name(job->device), caveat);
}

int job_save_if_asked(struct job *job, sensorhal_device *device)
{
    if (!option_given(job->call, "save"))
        return EXIT_DONE;

    int status = job_may_change();
    if (status == EXIT_DONE)
        status = job_outcome(job, sensorhal_device_act(device, 0, SENSORHAL_SAVE, &job->error));
    if (status != EXIT_DONE)
        report("the change was made, but it is not known to be in flash");
    return status;
}

const char *job_saving_words(const struct job *job)
{
    return option_given(job->call, "save") ? "saved to flash"
                                           : "\"sensorhal mecom save\" keeps that over a restart";
}

int job_result(const struct job *job, json_t *fields, const char *format, ...)
{
    const char *const name = job->device ? sensorhal_device_name(job->device) : "mecom:255";
    va_list arguments;
    char words[512];

    if (job->call->json) {
        json_t *const object = json_pack("{s:o}", "device", to_json_text(name));

        if (json_object_update_new(object, fields) == 0)
            return jsonl_print(object);
        json_decref(object);
        return report_out_of_memory();
    }
    json_decref(fields);
    va_start(arguments, format);
    vsnprintf(words, sizeof words, format, arguments);
    va_end(arguments);
    print_line("%s: %s", name, words);
    return EXIT_DONE;
}

bool job_channel(const struct invocation *call, int *channel)
{
    const char *const text = option_given(call, "channel") ? option_text(call, "channel") : "1";
    const char *const digit = strncasecmp(text, "tec", 3) == 0 ? text + 3 : text;

    *channel = *digit - '0';
    if (*channel >= 1 && *channel <= 4 && digit[1] == '\0')
        return true;
    usage_error(call, "--channel takes tec1 to tec4, or 1 to 4, not \"%s\"", text);
    return false;
}
