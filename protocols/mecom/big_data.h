/* MeCom's "big data" on a bus: texts and arrays, which go in pages. Elements are as in value.h. */
#ifndef PROTOCOLS_MECOM_BIG_DATA_H
#define PROTOCOLS_MECOM_BIG_DATA_H

#include "protocols/mecom/parameter.h"

/* The most that every family takes in one "VB". */
enum { MECOM_PAGE_BYTES = 232 };

/*
 * "?VB", for up to `capacity` elements from `start` on. `*more` says whether the device has further
 * ones.
 */
sensorhal_status mecom_read_elements(struct turn *turn, struct mecom_parameter parameter,
                                     size_t start, uint64_t *bits, size_t capacity, size_t *count,
                                     bool *more);

/* "?VB", for the start of a text. It comes as UTF-8 that is safe to show. */
sensorhal_status mecom_read_short_text(struct turn *turn, struct mecom_parameter parameter,
                                       char *text, size_t size);

/* "VB", for all of the elements. A text's terminator is one of them. */
sensorhal_status mecom_write_elements(struct turn *turn, struct mecom_parameter parameter,
                                      const uint64_t *bits, size_t count);

#endif
