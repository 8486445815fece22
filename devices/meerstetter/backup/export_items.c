/* The values of an export, as its reader collects them. */
#include "devices/meerstetter/backup/export_items.h"

#include "devices/meerstetter/backup/export.h"

#include "devices/meerstetter/parameters/notation.h"

#include <string.h>

sensorhal_status export_add(struct exported *exported, struct export_item item, const char *text)
{
    struct source *const source = exported->source;

    if (exported->count == EXPORT_VALUES_MAX)
        return SOURCE_FAIL(source, "an export has at most %d values", EXPORT_VALUES_MAX);

    struct export_item *const items = list_grow(exported->items, exported->count, sizeof item);
    if (!items)
        return FAIL_MEMORY(source->error);
    exported->items = items;
    item.text = strdup(text);
    items[exported->count++] = item;
    return item.text ? SENSORHAL_OK : FAIL_MEMORY(source->error);
}
