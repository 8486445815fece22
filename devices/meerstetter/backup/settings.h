/* A backup's settings, whichever kind of file they come from. */
#ifndef DEVICES_MEERSTETTER_BACKUP_SETTINGS_H
#define DEVICES_MEERSTETTER_BACKUP_SETTINGS_H

#include "devices/meerstetter/backup/backup.h"

/* Adds a setting with a copy of `value`. */
sensorhal_status backup_add(sensorhal_mecom_backup *backup, struct backup_setting setting,
                            const char *value, sensorhal_error *error);

/* Returns the setting for this instance of a parameter, or NULL. */
struct backup_setting *backup_find(const sensorhal_mecom_backup *backup, const char *name,
                                   uint8_t instance);

/* Reads a version such as "6.2" as 620. */
bool backup_read_version(const char *text, uint32_t *version);

#endif
