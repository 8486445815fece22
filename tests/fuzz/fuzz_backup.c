/* Any bytes as a backup or an export: it has only settings, and each value can be written and read.
 */
#include "devices/meerstetter/backup/backup.h"
#include "devices/meerstetter/parameters/notation.h"
#include "tests/fuzz/source.h"

static void check_setting(const struct backup_setting *setting)
{
    const struct form form = form_of_entry(setting->entry);
    struct values values = {0};
    struct values again = {0};

    REQUIRE(setting->entry->flags & SENSORHAL_MECOM_SETTING && setting->instance > 0);
    REQUIRE(notation_parse(&form, STYLE_EXACT, setting->value, &values, NULL) == SENSORHAL_OK);
    REQUIRE(values_are_finite(form.type, &values));

    char *const text = notation_format(&form, STYLE_EXACT, &values);
    REQUIRE(notation_parse(&form, STYLE_EXACT, text, &again, NULL) == SENSORHAL_OK);
    REQUIRE(values_agree(form.type, &values, &again, 0));
    free(text);
    values_free(&values);
    values_free(&again);
}

static bool try_backup(struct source *source)
{
    sensorhal_mecom_backup *backup;

    if (backup_parse(source, &backup) != SENSORHAL_OK)
        return false;
    for (size_t i = 0; i < backup->count; i++) {
        if (!backup->settings[i].left_out)
            check_setting(&backup->settings[i]);
    }
    sensorhal_mecom_backup_close(backup);
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    return try_as_file(data, size, try_backup);
}
