/* How a device differs from a backup, and what a restore does about each difference. */
#ifndef DEVICES_MEERSTETTER_BACKUP_PLAN_H
#define DEVICES_MEERSTETTER_BACKUP_PLAN_H

#include "devices/meerstetter/backup/backup.h"
#include "devices/meerstetter/parameters/access.h"

#define NOT_ESTABLISHED "what this value means on this firmware is not established"

struct difference {
    const struct backup_setting *setting;
    struct target target; /* Not filled in for what is absent. */
    struct values wanted;
    struct values present;
    bool is_link;    /* Writing it may cut the line to the device. */
    bool uncompared; /* What the file means by it is not certain. */
    sensorhal_mecom_verdict verdict;
    char reason[256];
};

struct plan {
    const sensorhal_mecom_backup *backup;
    uint32_t flags;
    bool same_hardware;             /* The backup is from this very device. */
    struct difference *differences; /* In the backup's order. */
    size_t count;
};

/* Fills in a plan that has its backup and flags. Only reads. The caller frees it in any case. */
sensorhal_status plan_make(struct mecom_session *session, struct plan *plan);
void plan_free(struct plan *plan);

#endif
