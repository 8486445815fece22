/* A point's last few values, as a row of bars. */
#include "tools/cli/commands/watch/trend.h"
#include "tools/common/count.h"

#include <math.h>
#include <string.h>

void trend_add(struct trend *trend, double value)
{
    if (trend->count == TREND_LENGTH)
        memmove(trend->values, trend->values + 1, --trend->count * sizeof trend->values[0]);
    trend->values[trend->count++] = value;
}

const char *trend_draw(const struct trend *trend, size_t width, char text[TREND_TEXT_SIZE])
{
    /* Without the full block, which would touch the row above. */
    static const char *const bars[] = {"▁", "▂", "▃", "▄", "▅", "▆", "▇"};
    const size_t top = COUNT_OF(bars) - 1;
    const size_t first = trend->count > width ? trend->count - width : 0;
    double low = INFINITY;
    double high = -INFINITY;
    char *end = text;

    for (size_t i = first; i < trend->count; i++) {
        low = fmin(low, trend->values[i]);
        high = fmax(high, trend->values[i]);
    }
    *end = '\0';
    for (size_t i = first; i < trend->count; i++) {
        const double part = high > low ? (trend->values[i] - low) / (high - low) : 0;
        const size_t bar = isfinite(part) ? (size_t)lround(part * (double)top) : 0;

        end = stpcpy(end, isfinite(trend->values[i]) ? bars[bar] : " ");
    }
    return text;
}
