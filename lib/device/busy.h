/* A device that is saving or restarting, because we told it to. All of this needs the bus. */
#ifndef LIB_DEVICE_BUSY_H
#define LIB_DEVICE_BUSY_H

#include "lib/base/clock.h"
#include "lib/bus/turn.h"

#define BUSY_LOOK_NS MILLISECONDS(100)

/* Takes over what the turn has set going, if anything. */
void busy_begin(sensorhal_device *device, struct turn *turn);

/* Returns what the device is busy with, or 0. One that never says it is done is so in the end. */
sensorhal_action busy_with(sensorhal_device *device);

/* Returns when it is next worth asking a busy device. */
int64_t busy_next_look_ns(const sensorhal_device *device);

/*
 * These go around each attempt to reach a device. The first returns whether an answer would show
 * that a restart is over, and is passed to the second after one has come.
 */
bool busy_before_attempt(sensorhal_device *device);
void busy_after_answer(sensorhal_device *device, struct turn *turn, bool restart_is_over);

#endif
