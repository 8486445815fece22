/* Comparing a Meriam module's answers with what the guide says, or only implies. */
#ifndef DEVICES_MERIAM_DRIVER_AUDIT_H
#define DEVICES_MERIAM_DRIVER_AUDIT_H

#include "devices/meriam/driver/meriam.h"

sensorhal_status meriam_audit(sensorhal_device *device, sensorhal_audit *audit,
                              sensorhal_error *error);

#endif
