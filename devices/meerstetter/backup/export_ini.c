/* The INI export of the vendor's Service Software: keys and values, and no IDs. */
#include "devices/meerstetter/backup/export_ini.h"

#include "devices/meerstetter/backup/export.h"
#include "devices/meerstetter/backup/export_items.h"
#include "lib/base/text.h"

#include <string.h>

/* These say which family's keys the others are. */
static const struct {
    const char *key;
    uint16_t id;
} identity_keys[] = {
    {INI_PREFIX "DEVICE_TYPE", ID_DEVICE_TYPE},
    {INI_PREFIX "VER_HW_VERSION", ID_HARDWARE_VERSION},
    {INI_PREFIX "VER_HW_SERNR", ID_SERIAL_NUMBER},
    {"label_uc_Version", ID_FIRMWARE_VERSION},
};

static sensorhal_status read_line(struct exported *exported, char *line)
{
    struct source *const source = exported->source;
    struct export_item item = {.instance = 1, .line = source->file.line};
    char *const sign = strchr(line, '=');

    if (*line == ';' || *line == '#' || text_same(line, INI_SECTION))
        return SENSORHAL_OK;
    if (*line == '[')
        return SOURCE_FAIL(source, "the vendor's INI export has no section but %s", INI_SECTION);
    if (!sign || sign == line)
        return SOURCE_FAIL(source, "a line of an INI export is like \"%sTEC1_LIMIT_I=2.5\"",
                           INI_PREFIX);
    *sign = '\0';
    text_copy(item.key, sizeof item.key, textfile_trim(line));
    text_make_printable(item.key);
    for (size_t i = 0; i < COUNT_OF(identity_keys); i++) {
        if (text_same(item.key, identity_keys[i].key))
            item.id = identity_keys[i].id;
    }
    return export_add(exported, item, textfile_trim(sign + 1));
}

sensorhal_status export_read_ini(struct exported *exported)
{
    sensorhal_status status = SENSORHAL_OK;

    for (char *line; status == SENSORHAL_OK && (line = source_next_line(exported->source));)
        status = read_line(exported, line);
    return status;
}
