/* Other programs' requests, whichever protocol they are in. */
#ifndef LIB_POLLER_FRAME_H
#define LIB_POLLER_FRAME_H

#include "lib/model/driver.h"

/* Returns the scheme of the first request, or NULL. `*used` is as for sensorhal_frame_find(). */
const struct scheme *frame_find(const uint8_t *bytes, size_t size, size_t *used,
                                struct frame_facts *facts);

/* The same for a user's frame, which must be one request and nothing else. */
const struct scheme *frame_examine(const sensorhal_frame *frame, struct frame_facts *facts);

#endif
