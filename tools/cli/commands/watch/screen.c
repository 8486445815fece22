/* The live table of "watch". */
#include "tools/cli/commands/watch/screen.h"

#include "tools/cli/commands/shared/reading.h"
#include "tools/cli/output/terminal.h"
#include "tools/common/clock.h"
#include "tools/common/text.h"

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

enum { QUALITY_WIDTH = sizeof "uncertain" - 1, GAPS_WIDTH = 7 };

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

__attribute__((format(printf, 3, 4))) static void put_line(struct page *page, const char *style,
                                                           const char *format, ...)
{
    const bool styled = page->colour && *style;
    va_list arguments;
    char text[1024];

    if (page->left.rows == 0)
        return;
    page->left.rows--;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    text[text_fit(make_safe(text), page->left.columns)] = '\0';
    printf("%s%s%s" ERASE_RIGHT "\n", styled ? style : "", text, styled ? PLAIN : "");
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

    put_line(page, style, "%-*s  %*s %-*s  %-*s  %s", field(point->name, page->name_width),
             point->name, (int)page->value_width, reading_text(point, number),
             field(point->info.unit, page->unit_width), point->info.unit, QUALITY_WIDTH,
             sensorhal_quality_name(quality),
             trend_draw(trend, page->left.columns > used ? page->left.columns - used : 0, bars));
}

static void put_silent_devices(struct page *page, const struct sampler *sampler)
{
    for (size_t i = 0; i < sampler->selection.device_count; i++) {
        const struct chosen_device *const chosen = &sampler->selection.devices[i];
        const char *const name = sensorhal_device_name(chosen->device);
        sensorhal_point points[SENSORHAL_POINTS];
        sensorhal_health health;

        sensorhal_device_get_health(chosen->device, &health);
        if (points_gather(&sampler->list, chosen->device, points) == 0) {
            if (chosen->failure)
                put_line(page, RED, "%s is left out: it was silent at the start, and has no model",
                         name);
        } else if (health.link != SENSORHAL_LINK_ONLINE) {
            put_line(page, RED, "%s is offline: %s", name, health.reason);
        }
    }
}

void screen_draw(struct screen *screen, const struct sampler *sampler)
{
    const struct point_list *const list = &sampler->list;
    const struct terminal_size size = terminal_measure(STDOUT_FILENO);
    struct page page = {.left = {size.columns - 1, size.rows - 1},
                        .colour = terminal_has_colour(STDOUT_FILENO)};
    char text[UTC_TEXT_SIZE + SENSORHAL_NUMBER_SIZE];
    size_t shown = 0;

    /* What the terminal showed before goes into its scrollback. */
    for (size_t i = 0; !screen->begun && i < size.rows; i++)
        putchar('\n');
    screen->begun = true;
    fputs(CURSOR_HOME, stdout);
    put_line(&page, BOLD, "%s  Ctrl-C ends", utc_text(sampler->time_ns, text));
    put_silent_devices(&page, sampler);

    const size_t footer = list->count > page.left.rows && page.left.rows > 0;
    struct quota to_draw = share_rows(list, page.left.rows - footer);
    struct quota to_measure = to_draw;
    for (size_t i = 0; i < list->count; i++) {
        trend_add(&screen->trends[i], list->points[i].sample.value);
        if (take_row(&to_measure, &list->points[i])) {
            widen(&page.name_width, list->points[i].name);
            widen(&screen->value_width, reading_text(&list->points[i], text));
            widen(&page.unit_width, list->points[i].info.unit);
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
        put_line(&page, "", "%zu more points do not fit; name those that you want",
                 list->count - shown);
    fputs(ERASE_BELOW, stdout);
}
