/* Auditing a Meerstetter device. */
#ifndef DEVICES_MEERSTETTER_AUDIT_AUDIT_H
#define DEVICES_MEERSTETTER_AUDIT_AUDIT_H

#include "devices/meerstetter/driver/family.h"
#include "lib/device/audit.h"

/* In audit_compare.c. `meta` is NULL for a parameter that the device lacks. No I/O. */
void audit_compare(sensorhal_audit *audit, const struct mecom_state *state, uint16_t id,
                   const struct mecom_meta *meta);

#endif
