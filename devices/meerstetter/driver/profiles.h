/* For a stop without "ES": a profile can set any parameter, and so switch a channel on again. */
#ifndef DEVICES_MEERSTETTER_DRIVER_PROFILES_H
#define DEVICES_MEERSTETTER_DRIVER_PROFILES_H

#include "devices/meerstetter/driver/family.h"

/*
 * Ends each that runs. It fails only if the device is silent or another. The first of any other
 * failures goes into `failure`, since the outputs are to be switched off all the same.
 */
sensorhal_status mecom_end_profiles(struct turn *turn, const struct mecom_family *family,
                                    sensorhal_error *failure);

#endif
