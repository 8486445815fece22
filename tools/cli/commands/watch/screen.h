/* The live table of "watch". It changes no mode of the terminal, so there is none to put back. */
#ifndef TOOLS_CLI_COMMANDS_WATCH_SCREEN_H
#define TOOLS_CLI_COMMANDS_WATCH_SCREEN_H

#include "tools/cli/commands/shared/sampler.h"
#include "tools/cli/commands/watch/notices.h"
#include "tools/cli/commands/watch/trend.h"

struct screen {
    struct trend *trends; /* One for each of the sampler's points. */
    size_t value_width;   /* It only grows, so that the columns stand still. */
    struct notices notices;
    bool begun;
};

/* Adds the present samples to the trends, and draws on standard output. */
void screen_draw(struct screen *screen, const struct sampler *sampler);

#endif
