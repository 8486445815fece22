/* A backup in memory. docs/meerstetter.md describes its file. */
#ifndef DEVICES_MEERSTETTER_BACKUP_BACKUP_H
#define DEVICES_MEERSTETTER_BACKUP_BACKUP_H

#include "devices/meerstetter/driver/family.h"
#include "devices/meerstetter/files/source.h"

#define BACKUP_FORMAT "sensorhal-mecom-backup"

enum { BACKUP_VERSION = 2 };

struct backup_setting {
    const struct mecom_entry *entry;   /* For the backup's edition. NULL only if it is left out. */
    char *value;                       /* As text, since the device decides its type. */
    const char *left_out;              /* Why an export's value cannot be used, or NULL. */
    char key[2 * SENSORHAL_NAME_SIZE]; /* What the export calls it, where there is no entry. */
    unsigned line;
    uint8_t instance;
};

struct sensorhal_mecom_backup {
    char name[SOURCE_NAME_SIZE];
    char *text;
    sensorhal_mecom_backup_kind kind;
    sensorhal_identity identity;
    const struct mecom_family *family;
    struct edition edition;
    char caveat[SENSORHAL_CAVEAT_SIZE];
    struct backup_setting *settings;
    size_t count;
};

/* Reads a backup of any format, or one of the vendor's exports. */
sensorhal_status backup_parse(struct source *source, sensorhal_mecom_backup **backup);

/* Returns what a file's text is, or -1 if it shows no sign of any kind. */
int backup_recognise(const char *text);

#endif
