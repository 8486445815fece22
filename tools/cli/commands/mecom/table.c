/* sensorhal mecom table: load a lookup table, and start, stop or ask about it. */
#include "tools/cli/arguments/options.h"
#include "tools/cli/commands/mecom/mecom.h"
#include "tools/cli/output/terminal.h"
#include "tools/common/json.h"

#include <math.h>
#include <string.h>

enum { WORDS_SIZE = 4 * SENSORHAL_NUMBER_SIZE + 64 };

struct request {
    sensorhal_mecom_table *table;
    int channel;
    int64_t id;
    int64_t repetitions;
};

static json_t *json_count(int32_t count)
{
    return count < 0 ? json_null() : json_integer(count);
}

static int show_state(struct job *job, void *context)
{
    const int channel = ((const struct request *)context)->channel;
    sensorhal_mecom_table_state state;
    const int status = job_outcome(
        job, sensorhal_mecom_table_read_state(job->device, channel, &state, &job->error));

    if (status != EXIT_DONE)
        return status;

    json_t *const fields =
        json_pack("{s:o, s:s, s:o, s:o, s:o}", "channel",
                  state.samples < 0 ? json_sprintf("tec%d", channel) : json_string("laser"),
                  "state", state.state, "id", json_count(state.id), "line", json_count(state.line),
                  "samples", json_count(state.samples));
    if (state.samples >= 0)
        return job_result(job, fields, "waveform %s, %d samples", state.state, state.samples);
    if (state.line >= 0)
        return job_result(job, fields, "tec%d: table %d %s, at instruction %d", channel, state.id,
                          state.state, state.line);
    return job_result(job, fields, "tec%d: table %d %s", channel, state.id, state.state);
}

/* A laser driver starts and stops its waveform by a setting, which may not count at once. */
static int show_changed_state(struct job *job, void *context)
{
    sensorhal_point source;

    if (sensorhal_device_find_point(job->device, "laser.source", &source, NULL) == SENSORHAL_OK)
        job_tell_caveat(job, "laser_source");
    return show_state(job, context);
}

static int start(struct job *job, void *context)
{
    const struct request *const request = context;
    int status = job_may_change();

    if (status == EXIT_DONE)
        status = job_outcome(
            job, sensorhal_mecom_table_start(job->device, request->channel, (int32_t)request->id,
                                             (int32_t)request->repetitions, &job->error));
    return status == EXIT_DONE ? show_changed_state(job, context) : status;
}

static int stop(struct job *job, void *context)
{
    const int channel = ((const struct request *)context)->channel;
    int status = job_may_change();

    if (status == EXIT_DONE)
        status = job_outcome(job, sensorhal_mecom_table_stop(job->device, channel, &job->error));
    return status == EXIT_DONE ? show_changed_state(job, context) : status;
}

static void describe(const sensorhal_mecom_table_summary *summary, char *text, size_t size)
{
    const bool is_short = summary->duration_s < 1;
    char numbers[3][SENSORHAL_NUMBER_SIZE];
    int used = 0;

    *text = '\0';
    if (!isnan(summary->minimum))
        used = snprintf(text, size, ": %s to %s %s",
                        sensorhal_number_format(summary->minimum, 0, numbers[0]),
                        sensorhal_number_format(summary->maximum, 0, numbers[1]), summary->unit);
    if (!isnan(summary->duration_s))
        snprintf(
            text + used, size - (size_t)used, ", %s %s a pass",
            sensorhal_number_format(summary->duration_s * (is_short ? 1000 : 1), 0, numbers[2]),
            is_short ? "ms" : "s");
}

static json_t *summary_fields(const sensorhal_mecom_table *table,
                              const sensorhal_mecom_table_summary *summary, bool dry)
{
    return json_pack(
        "{s:s, s:I, s:s, s:o, s:o, s:o, s:o, s:b}", "kind", sensorhal_mecom_table_kind(table),
        "entries", (json_int_t)sensorhal_mecom_table_count(table), "unit", summary->unit, "min",
        to_json_number(summary->minimum), "max", to_json_number(summary->maximum), "duration_s",
        to_json_number(summary->duration_s), "warning",
        to_json_text(summary->warning[0] != '\0' ? summary->warning : NULL), "dry_run", dry);
}

static int load(struct job *job, void *context)
{
    const sensorhal_mecom_table *const table = ((const struct request *)context)->table;
    const bool dry = option_given(job->call, "dry-run");
    sensorhal_mecom_table_summary summary;
    char words[WORDS_SIZE];
    int status =
        job_outcome(job, sensorhal_mecom_table_check(job->device, table, &summary, &job->error));

    if (status == EXIT_DONE && summary.warning[0] != '\0')
        report("warning: %s", summary.warning);
    if (status == EXIT_DONE && !dry)
        status = job_may_change();
    if (status == EXIT_DONE && !dry)
        status = job_outcome(job, sensorhal_mecom_table_load(job->device, table, progress_show,
                                                             &job->progress, &job->error));
    if (status != EXIT_DONE)
        return status;
    describe(&summary, words, sizeof words);
    return job_result(job, summary_fields(table, &summary, dry), "%s of %zu entries %s%s",
                      sensorhal_mecom_table_kind(table), sensorhal_mecom_table_count(table),
                      dry ? "would be loaded" : "loaded", words);
}

static int show_file(const struct invocation *call, const sensorhal_mecom_table *table)
{
    sensorhal_mecom_table_summary summary;
    char words[WORDS_SIZE];

    sensorhal_mecom_table_summarize(table, &summary);
    if (summary.warning[0] != '\0')
        report("warning: %s", summary.warning);
    report("no device was named, so no limits were checked");
    if (call->json)
        return jsonl_print(summary_fields(table, &summary, true));
    describe(&summary, words, sizeof words);
    print_line("%s of %zu entries%s", sensorhal_mecom_table_kind(table),
               sensorhal_mecom_table_count(table), words);
    return EXIT_DONE;
}

static int run_table(const struct invocation *call)
{
    const char *const word = call->arguments[0];
    work_fn *const work = strcmp(word, "start") == 0    ? start
                          : strcmp(word, "stop") == 0   ? stop
                          : strcmp(word, "status") == 0 ? show_state
                                                        : load;
    struct request request = {.id = -1, .repetitions = -1};
    sensorhal_error error;

    if (!job_channel(call, &request.channel) ||
        !option_integer(call, "id", 0, INT32_MAX, &request.id) ||
        !option_integer(call, "repeat", 0, INT32_MAX, &request.repetitions))
        return EXIT_USAGE;
    if (work != start && (request.id >= 0 || request.repetitions >= 0))
        return usage_error(call, "--id and --repeat go with start");
    if (work != load && option_given(call, "dry-run"))
        return usage_error(call, "--dry-run goes with a file");
    if (work == load && option_given(call, "channel"))
        return usage_error(call, "a device has one table for all channels; --channel goes with "
                                 "start, stop and status");
    if (work == load && sensorhal_mecom_table_open(word, &request.table, &error) != SENSORHAL_OK)
        return report_error(&error);

    const bool file_only = option_given(call, "dry-run") && !option_given(call, "port") &&
                           !option_given(call, "config");
    const int status =
        file_only ? show_file(call, request.table) : job_on_device(call, work, &request);
    sensorhal_mecom_table_close(request.table);
    return status;
}

const struct command mecom_table_command = {
    .name = "table",
    .summary = "Load, start or stop a temperature profile or waveform",
    .arguments = "FILE|start|stop|status",
    .help = "FILE is CSV from any spreadsheet: for a TEC controller a profile with the columns "
            "Instruction, Field 1 and Field 2; for an LDD-1321 one column of up to 1000 currents. "
            "Each value is checked against the limits of the target. Loading does not start it.\n"
            "\n"
            "A profile may switch its channel on, and stopping it does not switch the channel off. "
            "On an LDD-1321 with firmware 1.30, start chooses the waveform as the laser's source, "
            "and stop the target; neither switches the laser.",
    .examples = "sensorhal mecom table -p /dev/ttyUSB0 anneal.csv\n"
                "sensorhal mecom table -p /dev/ttyUSB0 start --id 1\n"
                "sensorhal mecom table -p /dev/ttyUSB0 status",
    .options =
        (const struct command_option[]){
            {"dry-run", 'n', .help = "Only check the file, and say what it has"},
            {"channel", .value = "CHANNEL", .help = "tec1 (the default) to tec4"},
            {"id", .value = "NUMBER", .help = "Start the table with this ID from its TABLE_INFO"},
            {"repeat", .value = "COUNT", .help = "Run the part between REPEAT_MARKs this often"},
            {0},
        },
    .groups = OPTIONS_DEVICE,
    .least_arguments = 1,
    .most_arguments = 1,
    .run = run_table,
};
