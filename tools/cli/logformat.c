/* The two formats of a log. */
#include "tools/cli/logformat.h"

#include "tools/cli/clock.h"
#include "tools/cli/csv.h"
#include "tools/cli/jsonl.h"
#include "tools/cli/reading.h"
#include "tools/cli/report.h"

#include <string.h>

enum { JSON_LINE_MAX = 1024 };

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

static void skip_byte_order_mark(FILE *in)
{
    char mark[3];

    if (fread(mark, 1, sizeof mark, in) != sizeof mark || memcmp(mark, "\xEF\xBB\xBF", 3) != 0)
        fseek(in, 0, SEEK_SET);
}

/* An editor or a spreadsheet may have saved the file with quotes or carriage returns. */
static bool starts_with_header(FILE *in, const char *header)
{
    for (;; header++) {
        int byte;

        header += strspn(header, "\"");
        while ((byte = fgetc(in)) == '"' || byte == '\r')
            ;
        if (*header == '\n')
            return byte == '\n' || byte == EOF;
        if (byte != (unsigned char)*header)
            return false;
    }
}

static bool is_line_of(const char *line, const struct chosen_point *point)
{
    json_t *const object = json_loads(line, 0, NULL);
    const char *device;
    const char *name;
    const char *unit;
    const bool same = json_unpack(object, "{s:s, s:s, s:s}", "device", &device, "point", &name,
                                  "unit", &unit) == 0 &&
                      strcmp(device, sensorhal_device_name(point->device)) == 0 &&
                      strcmp(name, point->info.name) == 0 && strcmp(unit, point->info.unit) == 0;

    json_decref(object);
    return same;
}

/* The first row has to have our points, and the second, if there is one, to start over. */
static bool starts_with_points(FILE *in, const struct point_list *list)
{
    char line[JSON_LINE_MAX];

    for (size_t i = 0; i < list->count; i++) {
        if (!fgets(line, sizeof line, in) || !is_line_of(line, &list->points[i]))
            return false;
    }
    return !fgets(line, sizeof line, in) || is_line_of(line, &list->points[0]);
}

int log_begin(struct logfile *file, enum log_format format, const struct point_list *list)
{
    if (format != LOG_JSON)
        print_header(file->row, format, list);
    if (!file->earlier)
        return logfile_commit(file);
    if (fflush(file->row) != 0)
        return report_out_of_memory();

    skip_byte_order_mark(file->earlier);
    if (format == LOG_JSON ? !starts_with_points(file->earlier, list)
                           : !starts_with_header(file->earlier, file->row_text))
        return report_failure(EXIT_USAGE,
                              "%s has other columns than this log, and is left as it is; name the "
                              "same points in the same order, units and format, or another file",
                              file->name);
    fseek(file->row, 0, SEEK_SET);
    if (file->ends_in_line)
        fputc('\n', file->row);
    return logfile_commit(file);
}

static void print_csv_row(FILE *out, enum log_format format, const struct point_list *list,
                          int64_t time_ns)
{
    char time[UTC_TIME_SIZE];

    fputs(utc_format(time_ns, time), out);
    for (size_t i = 0; i < list->count; i++) {
        const sensorhal_sample *const sample = &list->points[i].sample;
        char text[SENSORHAL_NUMBER_SIZE];

        fprintf(out, ",%s",
                sample_has_value(sample) ? sensorhal_number_format(sample->value, 0, text) : "");
        if (format == LOG_CSV_WITH_QUALITY)
            fprintf(out, ",%s", sensorhal_quality_name((sensorhal_quality)sample->quality));
    }
    fputc('\n', out);
}

int log_add_row(struct logfile *file, enum log_format format, const struct point_list *list,
                int64_t time_ns)
{
    int status = EXIT_DONE;

    if (format != LOG_JSON)
        print_csv_row(file->row, format, list, time_ns);
    for (size_t i = 0; format == LOG_JSON && i < list->count && status == EXIT_DONE; i++) {
        struct chosen_point point = list->points[i];

        point.sample.time_ns = time_ns;
        status = jsonl_write(reading_json(&point), file->row);
    }
    return status == EXIT_DONE ? logfile_commit(file) : status;
}
