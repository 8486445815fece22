/* The members of `struct driver` that differ when a Meerstetter device is on CAN. */
#ifndef DEVICES_MEERSTETTER_CANOPEN_OPERATIONS_H
#define DEVICES_MEERSTETTER_CANOPEN_OPERATIONS_H

#include "devices/meerstetter/canopen/scheme.h"
#include "devices/meerstetter/driver/operations.h"

int64_t canopen_cost(uint32_t address, const sensorhal_point *points, size_t count,
                     int64_t byte_ns);
sensorhal_status canopen_act(struct turn *turn, void *state, int channel, sensorhal_action action);
sensorhal_status canopen_finish_stop(struct turn *turn, void *state);
sensorhal_status canopen_details(struct turn *turn, void *opaque, sensorhal_detail_fn detail,
                                 void *user);

#define CANOPEN_DRIVER_BASICS                                                              \
    MECOM_OPERATIONS, .scheme = &canopen_scheme, .cost = canopen_cost, .act = canopen_act, \
                      .finish_stop = canopen_finish_stop, .details = canopen_details

#endif
