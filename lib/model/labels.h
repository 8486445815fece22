/* The names of a point's values, where a driver learns them from the device. */
#ifndef LIB_MODEL_LABELS_H
#define LIB_MODEL_LABELS_H

#include <stdbool.h>

/* A list, which is NULL when empty. Users hold pointers into it, so it only grows. */
struct label_set;

/*
 * Turns a text like "0=off,1=on" into labels that last as long as `*sets`, or into NULL if it names
 * no value 0. Gives the vocabulary's own where they are the same. Returns false when out of memory.
 */
bool labels_keep(struct label_set **sets, const char *text, const char *const **labels);

void labels_free(struct label_set *sets);

#endif
