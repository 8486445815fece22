/* The members of `struct driver` that all Meerstetter families share. */
#ifndef DEVICES_MEERSTETTER_DRIVER_OPERATIONS_H
#define DEVICES_MEERSTETTER_DRIVER_OPERATIONS_H

#include "devices/meerstetter/audit/audit.h"
#include "devices/meerstetter/driver/conditions.h"
#include "devices/meerstetter/driver/family.h"
#include "devices/meerstetter/driver/fault.h"
#include "devices/meerstetter/driver/holder.h"
#include "devices/meerstetter/driver/read.h"
#include "devices/meerstetter/driver/stop.h"
#include "devices/meerstetter/driver/write.h"

/* Those that hold on any interface. A device restarts 200 ms after it has acknowledged a reset. */
#define MECOM_OPERATIONS                                                            \
    .state_size = sizeof(struct mecom_state), .restart_ns = MILLISECONDS(400),      \
    .attach = mecom_attach, .verify = mecom_verify, .read = mecom_read_points,      \
    .limits = mecom_limits, .write = mecom_write_point, .saved = mecom_saved,       \
    .fault = mecom_fault, .check_write = mecom_check_write, .caveat = mecom_caveat, \
    .audit = mecom_audit, .name_holder = mecom_name_holder, .count_restarts = mecom_count_restarts

#define MECOM_DRIVER_BASICS                                                          \
    MECOM_OPERATIONS, .scheme = &mecom_scheme, .cost = mecom_cost, .act = mecom_act, \
                      .finish_stop = mecom_finish_stop, .details = mecom_details

#endif
