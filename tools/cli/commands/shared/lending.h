/* For the commands that keep a port for long: polling, and lending the port to other commands. */
#ifndef TOOLS_CLI_COMMANDS_SHARED_LENDING_H
#define TOOLS_CLI_COMMANDS_SHARED_LENDING_H

#include "tools/cli/arguments/selection.h"

/* All zeros is none. */
struct lending {
    sensorhal_poller *poller;
    struct lender *lender;
    sensorhal_bus **buses; /* Those that are polled. */
    size_t bus_count;
};

/* Has the device polled. These two return an exit status, and have reported any failure. */
int lending_add(struct lending *lending, sensorhal_device *device);

/* Starts polling and lending, and lets go of the selection's other ports. */
int lending_start(struct lending *lending, const struct selection *selection);

void lending_end(struct lending *lending);

#endif
