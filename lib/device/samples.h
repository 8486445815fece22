/* The latest sample of each point, and when it stops counting. */
#ifndef LIB_DEVICE_SAMPLES_H
#define LIB_DEVICE_SAMPLES_H

#include "lib/device/device.h"

/*
 * Reads different points that the device has into its latest samples. On a lazy device it may
 * demand the full opening instead; see lazy.h. Needs the bus.
 */
sensorhal_status device_fetch(sensorhal_device *device, struct turn *turn,
                              const sensorhal_point *points, size_t count);

/* The same for any numbers. Those of points that the device lacks are passed over. */
sensorhal_status device_fetch_wanted(sensorhal_device *device, struct turn *turn,
                                     const sensorhal_point *wanted, size_t wanted_count);

/* Drops the latest samples of points that have been changed, or may have been. */
void device_discard(sensorhal_device *device, const sensorhal_point *points, size_t count);
void device_discard_all(sensorhal_device *device);

/* Reads the points back after a change, or else discards their samples. Keeps the turn's error. */
void device_read_back(sensorhal_device *device, struct turn *turn, const sensorhal_point *points,
                      size_t count, sensorhal_status outcome);

/* These need the lock. */
sensorhal_link device_link(const sensorhal_device *device, int64_t now);
int64_t device_lifetime_ns(const sensorhal_device *device, bool setpoint);
int64_t device_offline_at(const sensorhal_device *device);
int64_t point_offline_at(const sensorhal_device *device, const struct point *point);

/* Gives a point's latest sample, however old. `point` is NULL if the device lacks it. */
sensorhal_sample point_sample(const struct point *point, sensorhal_point number, int64_t now);

#endif
