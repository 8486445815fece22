/* sensorhal mecom tune: have a controller find its own gains, and apply them on request. */
#include "tools/cli/arguments/options.h"
#include "tools/cli/commands/mecom/mecom.h"
#include "tools/cli/output/table.h"
#include "tools/cli/output/terminal.h"
#include "tools/common/clock.h"
#include "tools/common/json.h"

#include <string.h>

struct request {
    int channel;
    int64_t timeout_ns;
    uint32_t apply;
};

struct figure {
    const char *name;
    double value;
    const char *unit;
    const char *note;
};

static int print_tuning(const struct job *job, const struct request *request,
                        const sensorhal_mecom_tuning *tuning)
{
    const struct figure figures[] = {
        {"kp", tuning->kp, "%/°C", "for --apply=pid"},
        {"ti", tuning->ti, "s", ""},
        {"td", tuning->td, "s", ""},
        {"d_damping", tuning->d_damping, "", ""},
        {"pi_kp", tuning->pi_kp, "%/°C", "for --apply=pi, which is slower and calmer"},
        {"pi_ti", tuning->pi_ti, "s", ""},
        {"ramp_rate", tuning->ramp_rate, "°C/s", "for --apply-ramp"},
        {"proximity_width", tuning->proximity_width, "°C", ""},
        {"temperature_swing", tuning->temperature_swing, "°C", "as measured"},
        {"output_swing", tuning->output_swing, "%", ""},
        {"ultimate_gain", tuning->ultimate_gain, "%/°C", ""},
        {"ultimate_period", tuning->ultimate_period, "s", ""},
    };
    json_t *const fields = json_pack("{s:o}", "channel", json_sprintf("tec%d", request->channel));
    struct table table = {.layout = "lrul"};

    for (const struct figure *figure = figures; figure < figures + sizeof figures / sizeof *figures;
         figure++) {
        char text[SENSORHAL_NUMBER_SIZE];

        json_object_set_new(fields, figure->name, to_json_number(figure->value));
        table_row(&table, (const char *const[]){figure->name,
                                                sensorhal_number_format(figure->value, 0, text),
                                                figure->unit, figure->note});
    }

    int status = job_result(job, fields, "tec%d is tuned", request->channel);
    if (status == EXIT_DONE && !job->call->json)
        status = table_print(&table, stdout);
    table_clear(&table);
    return status;
}

static int apply(struct job *job, const struct request *request,
                 const sensorhal_mecom_tuning *tuning)
{
    int status = job_may_change();

    if (status == EXIT_DONE)
        status =
            job_outcome(job, sensorhal_mecom_apply_tuning(job->device, request->channel, tuning,
                                                          request->apply, &job->error));
    if (status == EXIT_DONE)
        status = job_save_if_asked(job, job->device);
    if (status != EXIT_DONE)
        return status;
    return job_result(job,
                      json_pack("{s:o, s:b, s:b}", "channel",
                                json_sprintf("tec%d", request->channel), "applied", true, "saved",
                                option_given(job->call, "save")),
                      "applied; %s", job_saving_words(job));
}

static int tune(struct job *job, void *context)
{
    const struct request *const request = context;
    const int64_t timeout_ms = request->timeout_ns < 0 ? -1 : request->timeout_ns / NS_PER_MS;
    sensorhal_mecom_tuning tuning;
    int status = job_may_change();

    if (status != EXIT_DONE)
        return status;
    status = job_outcome(
        job, option_given(job->call, "last")
                 ? sensorhal_mecom_read_tuning(job->device, request->channel, &tuning, &job->error)
                 : sensorhal_mecom_tune(job->device, request->channel, timeout_ms, progress_show,
                                        &job->progress, &tuning, &job->error));
    if (status == EXIT_DONE)
        status = print_tuning(job, request, &tuning);
    if (status == EXIT_DONE && request->apply != 0)
        return apply(job, request, &tuning);
    if (status == EXIT_DONE && !job->call->json)
        print_line("No setting was changed. Run this with --last --apply to take the result.");
    return status;
}

static int run_tune(const struct invocation *call)
{
    const char *const which = option_text(call, "apply");
    struct request request = {.timeout_ns = -1};

    if (!job_channel(call, &request.channel) ||
        !option_duration(call, "timeout", &request.timeout_ns))
        return EXIT_USAGE;
    if (which && *which != '\0' && strcmp(which, "pid") != 0 && strcmp(which, "pi") != 0)
        return usage_error(call, "--apply takes pid or pi, not \"%s\"", which);
    if (which)
        request.apply =
            strcmp(which, "pi") == 0 ? SENSORHAL_MECOM_APPLY_PI : SENSORHAL_MECOM_APPLY_PID;
    if (option_given(call, "apply-ramp"))
        request.apply |= SENSORHAL_MECOM_APPLY_RAMP;
    if (option_given(call, "save") && request.apply == 0)
        return usage_error(call, "--save goes with --apply or --apply-ramp");
    return job_on_device(call, tune, &request);
}

const struct command mecom_tune_command = {
    .name = "tune",
    .summary = "Auto-tune a temperature controller",
    .help = "The device makes the temperature swing around the target for some minutes, and "
            "proposes settings. Set the target and switch the channel on first. Ctrl-C cancels the "
            "tuning, and leaves the channel on.",
    .examples = "sensorhal mecom tune -p /dev/ttyUSB0\n"
                "sensorhal mecom tune -p /dev/ttyUSB0 --last --apply --save",
    .options =
        (const struct command_option[]){
            {"channel", .value = "CHANNEL", .help = "tec1 (the default) to tec4"},
            {"apply", .value = "[=pid|pi]", .help = "Take the result: pid (the default) or pi"},
            {"apply-ramp", .help = "Take the proposed ramp rate and proximity width"},
            {"last", .help = "Use the last tuning's result, and do not tune"},
            {"save", .help = "Save to flash after applying"},
            {"timeout", .value = "TIME", .help = "Cancel the tuning after this long"},
            {0},
        },
    .groups = OPTIONS_DEVICE,
    .run = run_tune,
};
