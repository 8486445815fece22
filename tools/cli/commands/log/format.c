/* The two formats of a log. */
#include "tools/cli/commands/log/format.h"

#include "tools/cli/commands/log/match.h"
#include "tools/cli/commands/log/tail.h"
#include "tools/cli/commands/shared/reading.h"
#include "tools/cli/output/csv.h"
#include "tools/cli/output/jsonl.h"
#include "tools/cli/output/report.h"
#include "tools/common/clock.h"

static void print_header(FILE *out, enum log_format format, const struct point_list *list)
{
    fputs("time", out);
    for (size_t i = 0; i < list->count; i++) {
        const struct chosen_point *const point = &list->points[i];
        char title[sizeof point->name + SENSORHAL_UNIT_SIZE + 8];

        snprintf(title, sizeof title, point->info.unit[0] ? "%s [%s]" : "%s%s", point->name,
                 point->info.unit);
        fputc(',', out);
        csv_write_text(out, title);
        if (format == LOG_CSV_WITH_QUALITY) {
            snprintf(title, sizeof title, "%s quality", point->name);
            fputc(',', out);
            csv_write_text(out, title);
        }
    }
    fputc('\n', out);
}

int log_begin(struct logfile *file, enum log_format format, const struct point_list *list)
{
    if (format != LOG_JSON)
        print_header(file->row, format, list);
    if (!file->earlier)
        return logfile_commit(file);
    if (fflush(file->row) != 0)
        return report_out_of_memory();

    const int status =
        format == LOG_JSON ? logmatch_json(file, list) : logmatch_csv(file, file->row_text);
    if (status != EXIT_DONE)
        return status;
    fseek(file->row, 0, SEEK_SET);
    return logtail_mend(file, format == LOG_JSON  ? 0
                              : format == LOG_CSV ? 1 + list->count
                                                  : 1 + 2 * list->count);
}

static void print_csv_row(FILE *out, enum log_format format, const struct point_list *list,
                          int64_t time_ns)
{
    char time[UTC_TEXT_SIZE];

    fputs(utc_text(time_ns, time), out);
    for (size_t i = 0; i < list->count; i++) {
        const sensorhal_sample *const sample = &list->points[i].sample;
        char text[SENSORHAL_NUMBER_SIZE];

        fprintf(out, ",%s",
                sample_has_value(sample) ? sensorhal_number_format(sample->value, 0, text) : "");
        if (format == LOG_CSV_WITH_QUALITY)
            fprintf(out, ",%s", sensorhal_quality_name((sensorhal_quality)sample->quality));
    }
}

int log_add_row(struct logfile *file, enum log_format format, const struct point_list *list,
                int64_t time_ns)
{
    int status = EXIT_DONE;

    if (format != LOG_JSON) {
        print_csv_row(file->row, format, list, time_ns);
        fputs(file->line_end, file->row);
    }
    for (size_t i = 0; format == LOG_JSON && i < list->count && status == EXIT_DONE; i++) {
        struct chosen_point point = list->points[i];

        point.sample.time_ns = time_ns;
        status = jsonl_write(reading_json(&point), file->row);
    }
    return status == EXIT_DONE ? logfile_commit(file) : status;
}
