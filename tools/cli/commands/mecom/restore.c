/* sensorhal mecom diff and restore: compare a device with a backup, and change it to that. */
#include "tools/cli/arguments/options.h"
#include "tools/cli/commands/mecom/mecom.h"
#include "tools/cli/commands/shared/prompt.h"
#include "tools/cli/output/table.h"
#include "tools/cli/output/terminal.h"
#include "tools/common/json.h"
#include "tools/common/text.h"

enum { VERDICTS = SENSORHAL_MECOM_REFUSE + 1, SHOWN_COLUMNS = 40 };

struct review {
    struct job *job;
    sensorhal_mecom_backup *backup;
    bool restoring;
    bool is_ini;
    uint32_t flags;
    struct table table;
    size_t counts[VERDICTS];
    size_t total;
    size_t unknown;    /* Of the total: what an export has, and no table. */
    char refusal[384]; /* The first, from its line number on. */
    int status;
};

static const char *const verdict_names[VERDICTS] = {"write", "keep", "absent", "refuse"};

static void add_value(struct table *table, const char *text, const char *unit)
{
    const size_t shown = text_fit(text, SHOWN_COLUMNS);

    if (*text == '\0')
        table_cell(table, "-");
    else
        table_cell(table, "%.*s%s%s%s", (int)shown, text, text[shown] != '\0' ? "..." : "",
                   *unit != '\0' ? " " : "", unit);
}

static int print_json(const struct review *review, const sensorhal_mecom_difference *difference)
{
    const bool absent = difference->verdict == SENSORHAL_MECOM_ABSENT || difference->id == 0;

    return job_result(review->job,
                      json_pack("{s:s, s:i, s:i, s:i, s:o, s:o, s:s, s:s, s:o, s:b}", "parameter",
                                difference->name, "id", difference->id, "instance",
                                difference->instance, "line", difference->line, "on_device",
                                to_json_text(absent ? NULL : difference->on_device), "in_backup",
                                to_json_text(difference->in_backup), "unit", difference->unit,
                                "verdict", verdict_names[difference->verdict], "reason",
                                to_json_text(difference->reason), "left_out",
                                (difference->flags & SENSORHAL_MECOM_LEFT_OUT) != 0),
                      "%s", difference->name);
}

static void add_difference(const sensorhal_mecom_difference *difference, void *user)
{
    struct review *const review = user;
    struct table *const table = &review->table;

    progress_clear(&review->job->progress);
    if (review->counts[difference->verdict]++ == 0 && difference->verdict == SENSORHAL_MECOM_REFUSE)
        snprintf(review->refusal, sizeof review->refusal, "%d: %s:%d: %s", difference->line,
                 difference->name, difference->instance, difference->reason);
    review->unknown += difference->id == 0;
    if (review->job->call->json) {
        review->total++;
        review->status = exit_status_worst(review->status, print_json(review, difference));
        return;
    }
    if (review->total++ == 0)
        table_row(table, (const char *const[]){"SETTING", "DEVICE", "BACKUP",
                                               review->restoring ? "RESTORE" : ""});
    if (difference->id == 0 && review->is_ini)
        table_cell(table, "%s", difference->name);
    else
        table_cell(table, "%s:%d", difference->name, difference->instance);
    add_value(table, difference->on_device, difference->unit);
    add_value(table, difference->in_backup, difference->unit);
    if (difference->flags & SENSORHAL_MECOM_LEFT_OUT)
        table_cell(table, "%sleft out: %s", review->restoring ? "keep, " : "", difference->reason);
    else if (!review->restoring)
        table_cell(table, "%s", "");
    else
        table_cell(table, "%s%s%s", verdict_names[difference->verdict],
                   difference->reason[0] != '\0' ? ": " : "", difference->reason);
}

static void show_progress(const char *step, double done, void *user)
{
    progress_show(step, done, &((struct review *)user)->job->progress);
}

static int compare(struct job *job, struct review *review)
{
    review->job = job;

    int status = job_outcome(job, sensorhal_mecom_compare(job->device, review->backup,
                                                          review->flags, add_difference,
                                                          show_progress, review, &job->error));
    if (status == EXIT_DONE)
        status = exit_status_worst(review->status, table_print(&review->table, stdout));
    table_clear(&review->table);
    if (status == EXIT_DONE)
        job_tell_caveat(job, NULL);
    if (status == EXIT_DONE && *sensorhal_mecom_backup_caveat(review->backup) != '\0')
        report("%s: %s", job->call->arguments[0], sensorhal_mecom_backup_caveat(review->backup));
    return status == EXIT_DONE && !output_flush() ? EXIT_FAILED : status;
}

static int diff(struct job *job, void *context)
{
    struct review *const review = context;
    const int status = compare(job, review);

    if (status != EXIT_DONE || review->total > review->unknown)
        return status == EXIT_DONE ? EXIT_FAILED : status;
    if (!job->call->json)
        print_line("%s: all %zu settings are as in the backup%s",
                   sensorhal_device_name(job->device), sensorhal_mecom_backup_count(review->backup),
                   review->unknown > 0 ? "; what is left out was not compared" : "");
    return EXIT_DONE;
}

static int write_settings(struct job *job, const struct review *review)
{
    sensorhal_identity origin;

    sensorhal_mecom_backup_get_identity(review->backup, &origin);

    int status = prompt_confirm(
        job->call,
        "This changes %zu of the settings of %s to those of a %s with serial %s and firmware %s%s. "
        "An output that is on follows them at once.",
        review->counts[SENSORHAL_MECOM_WRITE], job->title, origin.model, origin.serial,
        origin.firmware,
        review->flags & SENSORHAL_MECOM_RESTORE_SAVE ? ", and saves to flash" : "");
    if (status == EXIT_DONE)
        status = job_may_change();
    if (status != EXIT_DONE)
        return status;
    return job_outcome(job, sensorhal_mecom_restore(job->device, review->backup, review->flags,
                                                    progress_show, &job->progress, &job->error));
}

static int restore(struct job *job, void *context)
{
    struct review *const review = context;
    const bool dry = option_given(job->call, "dry-run");
    const bool save = !dry && review->flags & SENSORHAL_MECOM_RESTORE_SAVE;
    int status = compare(job, review);
    const size_t writes = review->counts[SENSORHAL_MECOM_WRITE];
    const size_t others = review->total - writes;

    if (status == EXIT_DONE && review->counts[SENSORHAL_MECOM_REFUSE] > 0)
        return report_failure(EXIT_FAILED, "%s:%s; nothing was changed", job->call->arguments[0],
                              review->refusal);
    if (status == EXIT_DONE && !dry && (writes > 0 || save))
        status = write_settings(job, review);
    if (status != EXIT_DONE)
        return status;

    const bool changed = save || (!dry && writes > 0);
    return job_result(
        job,
        json_pack("{s:I, s:I, s:b, s:b}", "written", (json_int_t)(dry ? 0 : writes), "left",
                  (json_int_t)(dry ? review->total : others), "saved", save, "dry_run", dry),
        "%zu %s, %zu left different%s%s", writes, dry ? "would be written" : "written", others,
        changed ? "; " : "", changed ? job_saving_words(job) : "");
}

static int run_with_backup(const struct invocation *call, work_fn *work, struct review *review)
{
    sensorhal_error error;

    review->table.layout = "llll";
    if (sensorhal_mecom_backup_open(call->arguments[0], &review->backup, &error) != SENSORHAL_OK)
        return report_error(&error);
    review->is_ini = sensorhal_mecom_backup_get_kind(review->backup) == SENSORHAL_MECOM_INI_EXPORT;

    const int status =
        review->is_ini && review->restoring
            ? report_failure(
                  EXIT_USAGE,
                  "%s is an INI export, whose keys are matched with parameters only by "
                  "inference, so it is not restored; \"sensorhal mecom diff\" compares it",
                  call->arguments[0])
            : job_on_device(call, work, review);
    sensorhal_mecom_backup_close(review->backup);
    return status;
}

static int run_diff(const struct invocation *call)
{
    return run_with_backup(call, diff, &(struct review){0});
}

static int run_restore(const struct invocation *call)
{
    struct review review = {
        .restoring = true,
        .flags =
            (option_given(call, "save") ? SENSORHAL_MECOM_RESTORE_SAVE : 0U) |
            (option_given(call, "with-link") ? SENSORHAL_MECOM_RESTORE_LINK : 0U) |
            (option_given(call, "with-calibration") ? SENSORHAL_MECOM_RESTORE_CALIBRATION : 0U) |
            (option_given(call, "with-license") ? SENSORHAL_MECOM_RESTORE_LICENSE : 0U),
    };

    return run_with_backup(call, restore, &review);
}

const struct command mecom_diff_command = {
    .name = "diff",
    .summary = "Show how the device differs from a backup",
    .arguments = "FILE",
    .help = "FILE is a backup, or an XML or INI export of the vendor's programs. It only reads. "
            "The exit status is 0 if nothing differs, and 1 if something does.",
    .examples = "sensorhal mecom diff -p /dev/ttyUSB0 oven.txt",
    .groups = OPTIONS_DEVICE,
    .least_arguments = 1,
    .most_arguments = 1,
    .run = run_diff,
};

const struct command mecom_restore_command = {
    .name = "restore",
    .summary = "Change the device's settings to those of a backup",
    .arguments = "FILE",
    .help = "FILE is a backup, or an XML export of the vendor's Configuration Software. It checks "
            "the whole file, shows what differs and asks. Then it writes that and reads "
            "it back. It never switches an output on, and refuses another family's backup.",
    .examples = "sensorhal mecom restore -p /dev/ttyUSB0 oven.txt --dry-run\n"
                "sensorhal mecom restore -p /dev/ttyUSB0 oven.txt --save",
    .options =
        (const struct command_option[]){
            {"dry-run", 'n', .help = "Only show what would be done"},
            {"save", .help = "Save to flash at the end"},
            {"with-link", .help = "Also restore the address, baud rates and CAN settings"},
            {"with-calibration", .help = "Also restore the calibration of another device"},
            {"with-license", .help = "Also restore the license key, to the device that it is from"},
            {0},
        },
    .groups = OPTIONS_DEVICE,
    .least_arguments = 1,
    .most_arguments = 1,
    .run = run_restore,
};
