/* A backup in memory. docs/meerstetter.md describes its file. */
#ifndef DEVICES_MECOM_CALLS_BACKUP_H
#define DEVICES_MECOM_CALLS_BACKUP_H

#include "devices/mecom/calls/source.h"
#include "devices/mecom/family.h"

#define BACKUP_FORMAT "sensorhal-mecom-backup"
#define BACKUP_VERSION "1"

struct backup_setting {
    const struct mecom_entry *entry; /* For the firmware that the backup is from. */
    char *value;                     /* As text, since the device decides its type. */
    unsigned line;
    uint8_t instance;
};

struct sensorhal_mecom_backup {
    char name[SOURCE_NAME_SIZE];
    char *text;
    sensorhal_identity identity;
    const struct mecom_family *family;
    struct backup_setting *settings;
    size_t count;
};

sensorhal_status backup_parse(struct source *source, sensorhal_mecom_backup **backup);

#endif
