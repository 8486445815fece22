/* Naming a device's present error to someone who sets or awaits one of its points. */
#ifndef TOOLS_CLI_COMMANDS_SHARED_FAULT_H
#define TOOLS_CLI_COMMANDS_SHARED_FAULT_H

#include "tools/cli/arguments/points.h"

#include <pthread.h>

enum { FAULT_SIZE = 512 };

/* Reports the error, if the device is in one. */
void fault_report(const struct chosen_point *point);

/* Goes on looking in a thread, while the caller waits for the point. */
struct fault_watch {
    const struct chosen_point *point;
    bool cancels; /* An error ends the calls on the device's bus. */

    /* The thread's, while it runs. */
    char fault[FAULT_SIZE]; /* Empty for none. */

    pthread_t thread;
    int ending; /* An eventfd. */
};

/* Looks once before it returns. Returns an exit status: with `cancels`, a failure for an error. */
int fault_watch_start(struct fault_watch *watch, const struct chosen_point *point, bool cancels);

void fault_watch_end(struct fault_watch *watch);

#endif
