/* The column of a waveform's file that says when each sample comes. The device has one step. */
#include "devices/meerstetter/ldd1321/waveform_times.h"

#include "devices/meerstetter/ldd1321/ldd1321.h"
#include "lib/base/text.h"

#include <math.h>
#include <string.h>

/* As shares of a step. Times may have been rounded for print, but a missing row is half a step. */
#define TIME_TOLERANCE 0.25
#define DURATION_TOLERANCE 0.01

#define SEPARATORS " ,_/()[]"

static bool has_word(const char *heading, const char *word)
{
    for (const char *at = heading; *at != '\0'; at += strcspn(at, SEPARATORS)) {
        at += strspn(at, SEPARATORS);

        const char *const rest = text_after(at, word);
        if (rest && (*rest == '\0' || strchr(SEPARATORS, *rest)))
            return true;
    }
    return false;
}

static bool has_any_word(const char *heading, const char *const *words)
{
    while (*words && !has_word(heading, *words))
        words++;
    return *words;
}

/* Returns 0 if the heading names no unit of time. */
static double seconds_in(const char *heading)
{
    if (has_any_word(heading, LABELS("ms", "msec", "milliseconds")))
        return 1e-3;
    if (has_any_word(heading, LABELS("us", "\u00B5s", "\u03BCs", "microseconds")))
        return 1e-6;
    return has_any_word(heading, LABELS("s", "sec", "seconds")) ? 1 : 0;
}

static sensorhal_status read_time(struct sheet *sheet, size_t index, size_t column, double *time)
{
    const char *const cell = sheet_cell(sheet_take(sheet, index), column);
    const bool has_unit = *cell != '\0' && cell[strlen(cell) - 1] == 's';

    return sheet_number(sheet, cell, has_unit ? "s" : "", time);
}

/* A first column that only rises is the time, in whatever language it is headed. */
static bool only_rises(struct sheet *sheet, size_t start)
{
    double before = -INFINITY;

    for (size_t i = start; i < sheet->count; i++) {
        double time;

        if (read_time(sheet, i, 0, &time) != SENSORHAL_OK || time <= before)
            return false;
        before = time;
    }
    return true;
}

sensorhal_status waveform_check_times(struct sheet *sheet, size_t start,
                                      const struct sheet_row *header, size_t column,
                                      sensorhal_mecom_table *table)
{
    const char *const heading = header->cells[column];
    const char *const first_cell = sheet_cell(&sheet->rows[start], column);
    const bool is_duration =
        has_any_word(heading, LABELS("duration", "dwell", "hold", "interval", "dt"));
    const bool is_time =
        strcasestr(heading, "time") || seconds_in(heading) > 0 ||
        has_any_word(heading, LABELS("t", "index", "sample", "step", "n", "no", "#", "instance")) ||
        (column == 0 && only_rises(sheet, start));
    const size_t steps = sheet->count - start - 1;
    double first = 0;
    double last = 0;

    if ((!is_time && !is_duration) || !sheet_is_numeric(first_cell) || steps == 0)
        return SENSORHAL_OK;

    sensorhal_status status = read_time(sheet, start, column, &first);
    if (status == SENSORHAL_OK)
        status = read_time(sheet, start + steps, column, &last);

    const double step = is_duration ? first : (last - first) / (double)steps;
    for (size_t i = 1; i <= steps && status == SENSORHAL_OK; i++) {
        const double expected = is_duration ? first : first + step * (double)i;
        double time = 0;

        status = read_time(sheet, start + i, column, &time);
        if (status == SENSORHAL_OK &&
            (step <= 0 ||
             fabs(time - expected) > step * (is_duration ? DURATION_TOLERANCE : TIME_TOLERANCE)))
            return SOURCE_FAIL(sheet->source,
                               "\"%.32s\" does not go in even steps, and the device plays its "
                               "samples evenly spaced; give it a row for each step",
                               heading);
    }

    const double unit_s = first_cell[strlen(first_cell) - 1] == 's' ? 1 : seconds_in(heading);
    if (status == SENSORHAL_OK && unit_s > 0)
        table->step_s = step * unit_s;
    return status;
}
