/* How a device differs from a backup, and what a restore does about each difference. */
#ifndef DEVICES_MECOM_CALLS_PLAN_H
#define DEVICES_MECOM_CALLS_PLAN_H

#include "devices/mecom/calls/access.h"
#include "devices/mecom/calls/backup.h"

struct difference {
    const struct backup_setting *setting;
    struct target target; /* Not filled in for what is absent. */
    struct values wanted;
    struct values present;
    bool is_link; /* Writing it may cut the line to the device. */
    sensorhal_mecom_verdict verdict;
    char reason[256];
};

struct plan {
    const sensorhal_mecom_backup *backup;
    uint32_t flags;
    struct difference *differences; /* In the backup's order. */
    size_t count;
};

/* Fills in a plan that has its backup and flags. Only reads. The caller frees it in any case. */
sensorhal_status plan_make(struct errand *errand, struct plan *plan);
void plan_free(struct plan *plan);

#endif
