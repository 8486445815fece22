/* Auditing a Meerstetter device. */
#ifndef DEVICES_MEERSTETTER_AUDIT_AUDIT_H
#define DEVICES_MEERSTETTER_AUDIT_AUDIT_H

#include "devices/meerstetter/driver/family.h"
#include "lib/device/audit.h"

sensorhal_status mecom_audit(sensorhal_device *device, sensorhal_audit *audit,
                             sensorhal_error *error);

#endif
