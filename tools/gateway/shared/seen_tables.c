/* A copy of a rig's tables. They never change, so all the snapshots of a rig share one. */
#include "tools/gateway/shared/seen_tables.h"

#include "tools/common/text.h"

#include <stdlib.h>
#include <string.h>

static bool copy_table(struct seen_table *seen, const sensorhal_table *table)
{
    const sensorhal_table_entry *entry;

    seen->name = strdup(sensorhal_table_name(table));
    seen->unit = sensorhal_table_modbus_unit(table);
    seen->entries = calloc(sensorhal_table_count(table), sizeof *seen->entries);
    if (!seen->name || !seen->entries)
        return false;
    while ((entry = sensorhal_table_at(table, seen->count))) {
        struct seen_entry *const copy = &seen->entries[seen->count++];

        *copy = (struct seen_entry){
            .tag = strdup(entry->tag),
            .scale = entry->scale,
            .address = entry->address,
            .type = (sensorhal_register_type)entry->type,
        };
        if (!copy->tag)
            return false;
        copy_text(copy->unit, sizeof copy->unit, entry->unit);
        seen->last = entry->address + entry->size - 1;
    }
    return true;
}

struct seen_tables *seen_tables_copy(const sensorhal_rig *rig)
{
    const size_t count = sensorhal_rig_table_count(rig);
    struct seen_tables *const tables = calloc(1, sizeof *tables + count * sizeof tables->list[0]);

    if (!tables)
        return NULL;
    atomic_init(&tables->holders, 1);
    tables->gateway_unit = sensorhal_rig_gateway_unit(rig);
    tables->count = count;
    for (size_t i = 0; i < count; i++) {
        if (!copy_table(&tables->list[i], sensorhal_rig_table(rig, i))) {
            seen_tables_release(tables);
            return NULL;
        }
    }
    return tables;
}

struct seen_tables *seen_tables_hold(struct seen_tables *tables)
{
    if (tables)
        atomic_fetch_add(&tables->holders, 1);
    return tables;
}

void seen_tables_release(struct seen_tables *tables)
{
    if (!tables || atomic_fetch_sub(&tables->holders, 1) > 1)
        return;
    for (struct seen_table *table = tables->list; table < tables->list + tables->count; table++) {
        for (size_t i = 0; i < table->count; i++)
            free(table->entries[i].tag);
        free(table->entries);
        free(table->name);
    }
    free(tables);
}
