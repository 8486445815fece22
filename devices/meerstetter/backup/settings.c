/* A backup's settings, whichever kind of file they come from. */
#include "devices/meerstetter/backup/settings.h"

#include "devices/meerstetter/backup/backup.h"

#include "lib/base/text.h"

#include <math.h>
#include <string.h>

bool backup_read_version(const char *text, uint32_t *version)
{
    double number = 0;

    if (sensorhal_number_parse(text, &number, NULL) != SENSORHAL_OK || number < 0 ||
        number > UINT16_MAX)
        return false;
    *version = (uint32_t)lround(100 * number);
    return true;
}

struct backup_setting *backup_find(const sensorhal_mecom_backup *backup, const char *name,
                                   uint8_t instance)
{
    for (size_t i = 0; i < backup->count; i++) {
        struct backup_setting *const setting = &backup->settings[i];

        if (setting->entry && setting->instance == instance &&
            text_same(setting->entry->name, name))
            return setting;
    }
    return NULL;
}

sensorhal_status backup_add(sensorhal_mecom_backup *backup, struct backup_setting setting,
                            const char *value, sensorhal_error *error)
{
    if (backup->count == SOURCE_ITEMS_MAX)
        return FAIL(error, SENSORHAL_E_INVALID, "a backup has at most %d settings",
                    SOURCE_ITEMS_MAX);

    struct backup_setting *const settings =
        list_grow(backup->settings, backup->count, sizeof setting);
    if (!settings)
        return FAIL_MEMORY(error);
    backup->settings = settings;
    setting.value = strdup(value);
    settings[backup->count++] = setting;
    return setting.value ? SENSORHAL_OK : FAIL_MEMORY(error);
}

size_t sensorhal_mecom_backup_count(const sensorhal_mecom_backup *backup)
{
    size_t count = 0;

    for (size_t i = 0; i < backup->count; i++)
        count += !backup->settings[i].left_out;
    return count;
}
