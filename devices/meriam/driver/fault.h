/* A module keeps no error number, so its present error is whatever spoils its readings. */
#ifndef DEVICES_MERIAM_DRIVER_FAULT_H
#define DEVICES_MERIAM_DRIVER_FAULT_H

#include "devices/meriam/driver/meriam.h"

sensorhal_status meriam_fault(struct turn *turn, void *opaque, char *text, size_t size);

#endif
