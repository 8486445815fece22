/* The files that the vendor's programs export, read as backups. Nothing in them is guessed. */
#ifndef DEVICES_MEERSTETTER_BACKUP_EXPORT_H
#define DEVICES_MEERSTETTER_BACKUP_EXPORT_H

#include "devices/meerstetter/backup/backup.h"

#define INI_SECTION "[SRV_PAR]"
#define INI_PREFIX "label_PAR_"

/* A real export has some 100 kB, and under 1000 values. */
enum { EXPORT_SIZE_MAX = 4 << 20, EXPORT_VALUES_MAX = 5000 };

/* What the vendor's programs call something, and what our tables do. */
struct export_word {
    const char *theirs; /* NULL ends a table. In a key, "#" stands for the instance's digit. */
    const char *ours;
    const char *only_for; /* The one parameter that a value's word holds for, or NULL. */
};

struct export_words {
    const char *prefix; /* Of the family's models: "TEC". */
    const struct export_word *values;
    const struct export_word *keys; /* Of the INI export, without INI_PREFIX. */
};

struct export_item {
    char key[2 * SENSORHAL_NAME_SIZE]; /* The INI export's. Empty in the other. */
    uint16_t id;                       /* 0 where only the key tells. */
    uint8_t instance;
    unsigned line;
    char *text;
};

struct exported {
    struct source *source;
    char
        identification[SENSORHAL_NAME_SIZE]; /* The device's answer to "?IF", if the file has it. */
    struct export_item *items;
    size_t count;
};

/* Fills in a backup that has its name and kind. */
sensorhal_status export_parse(struct source *source, sensorhal_mecom_backup *backup);

#endif
