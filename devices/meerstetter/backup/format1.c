/*
 * Backups of format 1. The first release knew one numbering of most values, and wrote its names
 * whatever the device meant. So a name in such a file only stands for a number.
 */
#include "devices/meerstetter/backup/format1.h"

#include "devices/meerstetter/backup/backup.h"
#include "lib/base/text.h"

#include <stdlib.h>
#include <string.h>

static const struct first_release {
    const char *family;
    uint32_t least_rows; /* It gave any firmware the names of these versions' rows. */
    uint32_t most_rows;
    uint32_t least_whole; /* It knew all the settings of these versions. */
    uint32_t most_whole;
} first_releases[] = {
    {"tec", 311, UINT32_MAX, 600, 601},
    {"ldd1321", 100, 100, 1, 129},
};

/* A family that came later has no files of this format, so any rows will do. */
static const struct first_release *release_of(const sensorhal_mecom_backup *backup)
{
    static const struct first_release later = {"", 0, UINT32_MAX, 0, UINT32_MAX};

    for (size_t i = 0; i < COUNT_OF(first_releases); i++) {
        if (text_same(first_releases[i].family, backup->identity.driver))
            return &first_releases[i];
    }
    return &later;
}

struct edition format1_edition(const sensorhal_mecom_backup *backup, uint32_t type,
                               uint32_t version)
{
    const struct first_release *const release = release_of(backup);
    const uint32_t rows = version < release->least_rows  ? release->least_rows
                          : version > release->most_rows ? release->most_rows
                                                         : version;

    return (struct edition){backup->family->tables, type, rows, .version = version};
}

static sensorhal_status migrate(struct backup_setting *setting, const struct edition *edition,
                                sensorhal_error *error)
{
    const struct mecom_entry *const entry = catalog_by_id(edition, setting->entry->id);
    const int number = label_find(setting->entry->labels, setting->value);
    char digits[SENSORHAL_NUMBER_SIZE];

    setting->entry = entry ? entry : setting->entry;
    if (number < 0)
        return SENSORHAL_OK;

    const char *const label = label_of(entry_labels(setting->entry, edition), number);
    char *const value = strdup(label ? label : sensorhal_number_format(number, 0, digits));
    if (!value)
        return FAIL_MEMORY(error);
    free(setting->value);
    setting->value = value;
    return SENSORHAL_OK;
}

sensorhal_status format1_migrate(sensorhal_mecom_backup *backup, sensorhal_error *error)
{
    const struct first_release *const release = release_of(backup);
    const uint32_t version = backup->edition.version;
    sensorhal_status status = SENSORHAL_OK;

    backup->edition = edition_by_version(backup->family, backup->edition.type, version);
    for (size_t i = 0; i < backup->count && status == SENSORHAL_OK; i++)
        status = migrate(&backup->settings[i], &backup->edition, error);
    if (version < release->least_whole || version > release->most_whole)
        text_copy(backup->caveat, sizeof backup->caveat,
                  "a backup of format 1 may miss settings of its firmware; take a new one");
    return status;
}
