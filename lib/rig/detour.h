/* Reaching a rig's devices through the gateway on this machine that has their port. */
#ifndef LIB_RIG_DETOUR_H
#define LIB_RIG_DETOUR_H

#include "lib/device/device.h"
#include "lib/rig/document.h"

/*
 * Takes the device that has just been made from `setup`, whose points are not set up yet. If the
 * rig's gateway has its port and serves it, `*device` is replaced by one that goes through the
 * gateway. If the gateway has the port but is no way to it, the device is left to say why when it
 * fails.
 */
sensorhal_status rig_take_detour(sensorhal_rig *rig, const struct section *section,
                                 struct device_setup setup, sensorhal_device **device,
                                 sensorhal_error *error);

#endif
