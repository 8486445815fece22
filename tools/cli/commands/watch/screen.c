/* The live table of "watch". */
#include "tools/cli/commands/watch/screen.h"

#include "tools/cli/commands/shared/reading.h"
#include "tools/cli/output/fit.h"
#include "tools/cli/output/terminal.h"
#include "tools/common/clock.h"
#include "tools/common/text.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define CURSOR_HOME "\033[H"
#define ERASE_RIGHT "\033[K"
#define ERASE_BELOW "\033[J"
#define PLAIN "\033[m"
#define BOLD "\033[1m"
#define RED "\033[31m"
#define YELLOW "\033[33m"

enum {
    QUALITY_WIDTH = sizeof "uncertain" - 1,
    GAPS_WIDTH = 7,
    NAME_LEAST = 3,     /* With less of its name, a value could be anything's. */
    NAME_READABLE = 14, /* Below this, the values give up standing in a column. */
    LINE_SIZE = 1024,
};

/* Where the terminal is too low for all points, the least telling ones give way. */
enum importance { OTHER_SETPOINT, OTHER_MEASUREMENT, CONTROL, MAIN_READING, NAMED_POINT };

struct quota {
    size_t rows[NAMED_POINT + 1]; /* By importance. */
};

struct page {
    struct terminal_size left; /* Without the last column and row, which would wrap and scroll. */
    bool colour;
    size_t name_width;
    size_t value_width;
    size_t unit_width;
    size_t quality_width; /* Of the longest that is not good. */
};

static enum importance importance_of(const struct chosen_point *point)
{
    const sensorhal_point number = point->info.point;

    if (point->named)
        return NAMED_POINT;
    if (point_is_main_reading(number))
        return MAIN_READING;
    if (SENSORHAL_IS_SETPOINT(number))
        return SENSORHAL_SLOT_OF(number) <= SENSORHAL_SLOT_ENABLE ? CONTROL : OTHER_SETPOINT;
    return strcmp(point->info.name, "board.state") == 0 ? CONTROL : OTHER_MEASUREMENT;
}

static struct quota share_rows(const struct point_list *list, size_t rows)
{
    struct quota quota = {0};

    for (int importance = NAMED_POINT; importance >= OTHER_SETPOINT; importance--) {
        for (size_t i = 0; i < list->count && rows > 0; i++) {
            if ((int)importance_of(&list->points[i]) == importance) {
                quota.rows[importance]++;
                rows--;
            }
        }
    }
    return quota;
}

static bool take_row(struct quota *quota, const struct chosen_point *point)
{
    size_t *const left = &quota->rows[importance_of(point)];

    if (*left == 0)
        return false;
    --*left;
    return true;
}

/* The text is safe, and fits. */
static void put_line(struct page *page, const char *style, const char *text)
{
    const bool styled = page->colour && *style;

    if (page->left.rows == 0)
        return;
    page->left.rows--;
    printf("%s%s%s" ERASE_RIGHT "\n", styled ? style : "", text, styled ? PLAIN : "");
}

__attribute__((format(printf, 3, 4))) static void put_sentence(struct page *page, const char *style,
                                                               const char *format, ...)
{
    va_list arguments;
    char text[LINE_SIZE];

    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    put_line(page, style, fit_sentence(make_safe(text), page->left.columns));
}

/* Returns the field width that makes printf(), which counts bytes, fill `columns`. */
static int field(const char *text, size_t columns)
{
    return (int)(columns + strlen(text) - text_width(text, SIZE_MAX));
}

static void widen(size_t *width, const char *text)
{
    const size_t needed = text_width(text, SIZE_MAX);

    *width = needed > *width ? needed : *width;
}

static const char *doubt_of(const struct chosen_point *point)
{
    const sensorhal_quality quality = (sensorhal_quality)point->sample.quality;

    return quality == SENSORHAL_GOOD ? "" : sensorhal_quality_name(quality);
}

/* Returns the width of all that is left of a row without its trend and its "good". */
static size_t reading_width(const struct page *page)
{
    return page->value_width + 1 + page->unit_width +
           (page->quality_width > 0 ? 1 + page->quality_width : 0);
}

/* The name takes what the value, its unit and its doubt leave. Those are whole, or not there. */
static void format_narrow(const struct page *page, const struct chosen_point *point,
                          char line[LINE_SIZE])
{
    const size_t columns = page->left.columns;
    const char *const unit = point->info.unit;
    const char *const doubt = doubt_of(point);
    char number[SENSORHAL_NUMBER_SIZE];
    char name[sizeof point->name + FIT_MARKS_SIZE];
    char whole[sizeof point->name];
    char reading[LINE_SIZE / 2];

    if (NAME_READABLE + 1 + reading_width(page) <= columns)
        snprintf(reading, sizeof reading, "%*s %-*s%s%-*s", (int)page->value_width,
                 reading_text(point, number), field(unit, page->unit_width), unit,
                 page->quality_width > 0 ? " " : "", (int)page->quality_width, doubt);
    else
        snprintf(reading, sizeof reading, "%s%s%s%s%s", reading_text(point, number),
                 *unit ? " " : "", unit, *doubt ? " " : "", doubt);
    if (NAME_LEAST + 1 + text_width(make_safe(reading), SIZE_MAX) > columns)
        snprintf(reading, sizeof reading, "%s", "…");

    const size_t taken = 1 + text_width(reading, SIZE_MAX);
    const size_t left = columns > taken ? columns - taken : 0;
    const size_t room = left < page->name_width ? left : page->name_width;
    copy_text(whole, sizeof whole, point->name);
    fit_name(make_safe(whole), room, name);
    snprintf(line, LINE_SIZE, "%-*s %s", field(name, room), name, reading);
    if (room == 0)
        *line = '\0';
}

static void put_point(struct page *page, const struct chosen_point *point,
                      const struct trend *trend)
{
    const sensorhal_quality quality = (sensorhal_quality)point->sample.quality;
    const char *const style = quality == SENSORHAL_GOOD        ? ""
                              : quality == SENSORHAL_UNCERTAIN ? YELLOW
                                                               : RED;
    const size_t used =
        page->name_width + page->value_width + page->unit_width + QUALITY_WIDTH + GAPS_WIDTH;
    char number[SENSORHAL_NUMBER_SIZE];
    char bars[TREND_TEXT_SIZE];
    char line[LINE_SIZE];

    if (used <= page->left.columns)
        snprintf(line, sizeof line, "%-*s  %*s %-*s  %-*s  %s",
                 field(point->name, page->name_width), point->name, (int)page->value_width,
                 reading_text(point, number), field(point->info.unit, page->unit_width),
                 point->info.unit, QUALITY_WIDTH, sensorhal_quality_name(quality),
                 trend_draw(trend, page->left.columns - used, bars));
    else
        format_narrow(page, point, line);
    put_line(page, style, make_safe(line));
}

/* Returns the time of day alone, such as "12:00:00Z". */
static const char *short_time(int64_t time_ns, char text[UTC_TEXT_SIZE])
{
    char *const time = text + strcspn(utc_text(time_ns, text), "T") + 1;

    memcpy(time + strlen("12:00:00"), "Z", sizeof "Z");
    return time;
}

static void put_title(struct page *page, int64_t time_ns)
{
    char text[UTC_TEXT_SIZE];
    const bool has_room =
        strlen(utc_text(time_ns, text)) + strlen("  Ctrl-C ends") <= page->left.columns;

    put_sentence(page, BOLD, "%s  Ctrl-C ends", has_room ? text : short_time(time_ns, text));
}

static void put_notices(struct page *page, struct notices *notices)
{
    struct notice latest[NOTICES_KEPT];
    char text[UTC_TEXT_SIZE];

    notices_copy(notices, latest);
    for (size_t i = 0; i < NOTICES_KEPT; i++) {
        if (latest[i].time_ns != 0)
            put_sentence(page, YELLOW, "%s %s", short_time(latest[i].time_ns, text),
                         latest[i].text);
    }
}

static void put_troubled_devices(struct page *page, const struct sampler *sampler)
{
    for (size_t i = 0; i < sampler->selection.device_count; i++) {
        const struct chosen_device *const chosen = &sampler->selection.devices[i];
        char whole[sizeof sampler->list.points->name];
        char name[sizeof whole + FIT_MARKS_SIZE];
        sensorhal_point points[SENSORHAL_POINTS];
        sensorhal_health health;
        char time[UTC_TEXT_SIZE];

        /* A long name must leave room for what is said of it. */
        copy_text(whole, sizeof whole, sensorhal_device_name(chosen->device));
        fit_name(make_safe(whole), page->left.columns / 3, name);
        sensorhal_device_get_health(chosen->device, &health);
        if (points_gather(&sampler->list, chosen->device, points) == 0) {
            if (chosen->failure)
                put_sentence(page, RED,
                             "%s is left out: it was silent at the start, and has no model", name);
        } else if (health.link != SENSORHAL_LINK_ONLINE) {
            put_sentence(page, RED, "%s is offline: %s", name, health.reason);
        }
        if (health.restarts > 0)
            put_sentence(page, RED, "%s: %" PRIu64 " restart%s, last at %s", name, health.restarts,
                         health.restarts == 1 ? "" : "s", short_time(health.restart_time_ns, time));
    }
}

void screen_draw(struct screen *screen, const struct sampler *sampler)
{
    const struct point_list *const list = &sampler->list;
    const struct terminal_size size = terminal_measure(STDOUT_FILENO);
    struct page page = {.left = {size.columns - 1, size.rows - 1},
                        .colour = terminal_has_colour(STDOUT_FILENO)};
    char text[SENSORHAL_NUMBER_SIZE];
    size_t shown = 0;

    /* What the terminal showed before goes into its scrollback. */
    for (size_t i = 0; !screen->begun && i < size.rows; i++)
        putchar('\n');
    screen->begun = true;
    fputs(CURSOR_HOME, stdout);
    put_title(&page, sampler->time_ns);
    put_troubled_devices(&page, sampler);
    put_notices(&page, &screen->notices);

    const size_t footer = list->count > page.left.rows && page.left.rows > 0;
    struct quota to_draw = share_rows(list, page.left.rows - footer);
    struct quota to_measure = to_draw;
    for (size_t i = 0; i < list->count; i++) {
        trend_add(&screen->trends[i], list->points[i].sample.value);
        if (take_row(&to_measure, &list->points[i])) {
            widen(&page.name_width, list->points[i].name);
            widen(&screen->value_width, reading_text(&list->points[i], text));
            widen(&page.unit_width, list->points[i].info.unit);
            widen(&page.quality_width, doubt_of(&list->points[i]));
        }
    }
    page.value_width = screen->value_width;
    for (size_t i = 0; i < list->count; i++) {
        if (take_row(&to_draw, &list->points[i])) {
            put_point(&page, &list->points[i], &screen->trends[i]);
            shown++;
        }
    }
    if (shown < list->count)
        put_sentence(&page, "", "%zu more points do not fit; name those that you want",
                     list->count - shown);
    fputs(ERASE_BELOW, stdout);
}
