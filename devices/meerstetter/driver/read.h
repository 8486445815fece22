/* Reading a Meerstetter device's points, always together with proof that it is the same device. */
#ifndef DEVICES_MEERSTETTER_DRIVER_READ_H
#define DEVICES_MEERSTETTER_DRIVER_READ_H

#include "devices/meerstetter/driver/family.h"

/*
 * Fails as a mismatch unless "?IF" still gets these words. A greeting takes two requests, so where
 * its type is not known to go with its words, the two may be from different devices.
 */
sensorhal_status mecom_check_words(struct turn *turn, const char *words);

sensorhal_status mecom_verify(struct turn *turn, void *opaque);
bool mecom_count_restarts(const void *previous, const void *opaque, uint32_t *count);
sensorhal_status mecom_read_points(struct turn *turn, void *opaque, const sensorhal_point *points,
                                   size_t count, struct reading *readings);
int64_t mecom_cost(uint32_t address, const sensorhal_point *points, size_t count, int64_t byte_ns);

/* Reads the points, and marks as absent those that the device lacks. */
sensorhal_status mecom_survey(struct turn *turn, struct mecom_state *state,
                              const sensorhal_point *points, size_t count);

#endif
