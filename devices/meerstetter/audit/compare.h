/* Comparing what a device tells of one parameter with its row in the tables. */
#ifndef DEVICES_MEERSTETTER_AUDIT_COMPARE_H
#define DEVICES_MEERSTETTER_AUDIT_COMPARE_H

#include "devices/meerstetter/audit/audit.h"

/* `meta` is NULL for a parameter that the device lacks. No I/O. */
void audit_compare(sensorhal_audit *audit, const struct mecom_state *state, uint16_t id,
                   const struct mecom_meta *meta);

#endif
