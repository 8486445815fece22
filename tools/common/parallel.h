/* Doing one thing for several ports or devices at once, so that a silent one holds up no other. */
#ifndef TOOLS_COMMON_PARALLEL_H
#define TOOLS_COMMON_PARALLEL_H

#include <stddef.h>

/* Calls `work` for each item of an array, in threads that take no signals, and waits for all. */
void parallel_for_each(void *items, size_t count, size_t item_size, void (*work)(void *item));

#endif
