/* Backups of format 1. */
#ifndef DEVICES_MEERSTETTER_BACKUP_FORMAT1_H
#define DEVICES_MEERSTETTER_BACKUP_FORMAT1_H

#include "devices/meerstetter/backup/backup.h"

/* In backup_format1.c: the rows that such a file was written by, and from there to the present. */
struct edition format1_edition(const sensorhal_mecom_backup *backup, uint32_t type,
                               uint32_t version);
sensorhal_status format1_migrate(sensorhal_mecom_backup *backup, sensorhal_error *error);

#endif
