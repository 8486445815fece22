/* What a driver's `audit` reports to. docs/simulator.md describes the file. */
#ifndef LIB_DEVICE_AUDIT_H
#define LIB_DEVICE_AUDIT_H

#include "lib/base/error.h"

/* Notes a difference between the device and the driver. Running out of memory shows at the end. */
void audit_find(sensorhal_audit *audit, sensorhal_severity severity, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* Adds to the text of the device's answers. */
void audit_record(sensorhal_audit *audit, const char *format, ...) PRINTF_LIKE(2, 3);

void audit_progress(const sensorhal_audit *audit, double done);

#endif
