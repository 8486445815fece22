/* A point's last few values, as a row of bars. */
#ifndef TOOLS_CLI_COMMANDS_WATCH_TREND_H
#define TOOLS_CLI_COMMANDS_WATCH_TREND_H

#include <stddef.h>

enum { TREND_LENGTH = 40, TREND_TEXT_SIZE = 3 * TREND_LENGTH + 1 };

/* Starts as all zeros. */
struct trend {
    double values[TREND_LENGTH]; /* The oldest first. NaN is a gap. */
    size_t count;
};

void trend_add(struct trend *trend, double value);

/* Draws the last `width` values, from their lowest to their highest, and returns `text`. */
const char *trend_draw(const struct trend *trend, size_t width, char text[TREND_TEXT_SIZE]);

#endif
