/* All that a Modbus write asks for. */
#include "tools/gateway/modbus/write_plan.h"

#include "tools/gateway/modbus/addresses.h"
#include "tools/gateway/modbus/block_write.h"
#include "tools/gateway/modbus/blocks.h"
#include "tools/gateway/modbus/mistakes.h"
#include "tools/gateway/modbus/table_write.h"

#include <string.h>

enum { RAW_VALUES_SHOWN = 8 };

static bool decode(const struct served_rig *served, const struct request *request,
                   struct write_items *items, struct refusal *refusal)
{
    struct served_device *const entry = served_rig_unit(served, request->unit);
    const struct served_table *const table = served->tables[request->unit];

    items->count = 0;
    if (entry)
        return block_write_decode(entry, request, served->order, items, refusal);
    if (table)
        return table_write_decode(table, request, served->order, items, refusal);
    if (!served_rig_is_gateway(served, request->unit))
        return refuse_unit(refusal, request->unit);
    return refuse(refusal, MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS, SENSORHAL_E_READ_ONLY,
                  "unit %u is the gateway itself, where nothing can be written", request->unit);
}

/* Keeps the stops alone, or all else. */
static void keep(struct write_items *items, bool stops)
{
    size_t kept = 0;

    for (size_t i = 0; i < items->count; i++) {
        if (write_item_is_stop(&items->list[i]) == stops)
            items->list[kept++] = items->list[i];
    }
    items->count = kept;
}

/* ---- In words, for the log ---- */

static void tell_raw(char *what, const struct request *request)
{
    const bool coils = request_is_for_coils(request);

    write_tell(what, "unit %u %s %u =", request->unit, coils ? "coil" : "register",
               request->address);
    for (size_t i = 0; i < request->count && i < RAW_VALUES_SHOWN; i++) {
        if (coils)
            write_tell(what, " %d", request_coil(request, i));
        else
            write_tell(what, " 0x%04X", request_register(request, i));
    }
    if (request->count > RAW_VALUES_SHOWN)
        write_tell(what, " ...");
}

/* ---- What is allowed ---- */

static bool check_access(const struct served_rig *served, const char *client,
                         struct refusal *refusal)
{
    return sensorhal_rig_access(served->rig, client) == SENSORHAL_ACCESS_WRITE ||
           refuse(refusal, MODBUS_EXCEPTION_ILLEGAL_FUNCTION, SENSORHAL_E_READ_ONLY,
                  "%s is not listed under \"allow_write\" in the gateway's rig file", client);
}

/* Checks and describes each write. Where there are several, a refusal says which it is about. */
static bool check_writes(struct write_plan *plan, struct refusal *refusal)
{
    struct write write;
    bool sound = true;

    for (size_t first = 0, next; first < plan->items.count; first = next) {
        next = write_take(&write, &plan->items, first);
        plan->writes += !write_is_idle(&write);
        write_tell(plan->what, "%s%s", first > 0 ? ", " : "", write.what);
        if (!sound || write_check(&write, refusal))
            continue;
        sound = false;
        if (next - first < plan->items.count)
            refusal_add(refusal, " (%s)", write.what);
    }
    return sound;
}

static bool would_undo_stop(const struct write_item *item)
{
    if (item->point < 0)
        return item->value == SENSORHAL_RESET;
    return block_is_enable(item->point) && item->value != 0;
}

/* The stop goes first, so a PLC that holds both would switch the output on at every scan. */
static bool check_against_stops(const struct write_items *items, struct refusal *refusal)
{
    const struct write_item *const end = items->list + items->count;

    for (const struct write_item *stop = items->list; stop < end; stop++) {
        for (const struct write_item *item = items->list; write_item_is_stop(stop) && item < end;
             item++) {
            if (item->entry == stop->entry && would_undo_stop(item))
                return refuse(refusal, MODBUS_EXCEPTION_SLAVE_OR_SERVER_FAILURE,
                              SENSORHAL_E_CANCELLED,
                              "not sent: the same request stops %s, which this would undo",
                              sensorhal_device_name(stop->entry->device));
        }
    }
    return true;
}

/* Nothing is to be written if function 23's read is known to fail. */
static bool check_read_half(const struct served_rig *served, const struct request *request,
                            struct refusal *refusal)
{
    const struct request read = request_read_half(request);

    return read.count == 0 || addresses_check_read(served, &read, refusal);
}

static void begin_plan(struct write_plan *plan)
{
    plan->items.count = 0;
    plan->writes = 0;
    plan->had_stops = false;
    plan->what[0] = '\0';
}

static bool make(const struct served_rig *served, struct request *request, struct write_plan *plan,
                 struct refusal *refusal)
{
    if (!request_check(request, refusal)) {
        write_tell(plan->what, "unit %u function %u", request->unit, request->function);
        return false;
    }
    if (!decode(served, request, &plan->items, refusal)) {
        tell_raw(plan->what, request);
        return refusal->exception == MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS &&
               mistake_advise(served, request, refusal);
    }

    const size_t count = plan->items.count;
    const bool keeps_stops = check_against_stops(&plan->items, refusal);
    keep(&plan->items, false);
    plan->had_stops = plan->items.count < count;
    return check_writes(plan, refusal) && keeps_stops && check_read_half(served, request, refusal);
}

bool write_plan_make(const struct served_rig *served, const char *client, struct request *request,
                     struct write_plan *plan, struct refusal *refusal)
{
    begin_plan(plan);

    const bool sound = make(served, request, plan, refusal);
    return check_access(served, client, refusal) && sound;
}

bool write_plan_make_stop(const struct served_rig *served, const char *client,
                          const struct write_item *stop, struct write_plan *plan,
                          struct refusal *refusal)
{
    begin_plan(plan);
    plan->items.list[plan->items.count++] = *stop;

    const bool sound = check_writes(plan, refusal);
    return check_access(served, client, refusal) && sound;
}

/* ---- What the queue has to know beforehand ---- */

bool write_plan_find_stops(const struct served_rig *served, const struct request *request,
                           struct write_items *stops)
{
    struct request checked = *request;
    struct refusal ignored;

    stops->count = 0;

    const bool sound = request_is_write(request) && request_check(&checked, &ignored) &&
                       decode(served, &checked, stops, &ignored);
    const size_t count = stops->count;
    keep(stops, true);
    return sound && stops->count == count;
}

bool write_plan_has_stop(const struct served_rig *served, const struct request *request)
{
    struct write_items stops;

    write_plan_find_stops(served, request, &stops);
    return stops.count > 0;
}

size_t write_plan_find_devices(const struct served_rig *served, const struct request *request,
                               struct served_device *devices[MODBUS_MAX_WRITE_REGISTERS])
{
    const struct served_table *const table = served->tables[request->unit];
    struct request checked = *request;
    const struct served_tag *tags;
    struct refusal ignored;
    size_t found = 0;

    devices[0] = served_rig_unit(served, request->unit);
    if (!table)
        return devices[0] ? 1 : 0;
    if (!request_check(&checked, &ignored) || request_is_for_coils(&checked))
        return 0;

    const size_t count = served_table_find(table, checked.address, checked.count, &tags);
    for (size_t i = 0; i < count; i++) {
        if (tags[i].owner && (found == 0 || devices[found - 1] != tags[i].owner))
            devices[found++] = tags[i].owner;
    }
    return found;
}

/* FNV-1a. */
static uint64_t mix(uint64_t hash, const void *data, size_t size)
{
    for (size_t i = 0; i < size; i++)
        hash = (hash ^ ((const uint8_t *)data)[i]) * UINT64_C(0x100000001B3);
    return hash;
}

static uint64_t mix_text(uint64_t hash, const char *text)
{
    return mix(hash, text, strlen(text) + 1);
}

uint64_t write_plan_meaning(const struct write_plan *plan)
{
    uint64_t hash = UINT64_C(0xCBF29CE484222325);

    for (size_t i = 0; i < plan->items.count; i++) {
        const struct write_item *const item = &plan->items.list[i];
        sensorhal_device *const device = item->entry->device;
        sensorhal_identity identity;
        sensorhal_point_info info;

        sensorhal_device_get_identity(device, &identity);
        hash = mix_text(hash, sensorhal_bus_port(sensorhal_device_bus(device)));
        hash = mix_text(mix_text(hash, identity.address), identity.model);
        hash = mix_text(hash, sensorhal_device_name(device));
        hash = mix(hash, &item->channel, sizeof item->channel);
        hash = mix(hash, &item->value, sizeof item->value);
        if (item->point >= 0 && sensorhal_device_point_info(device, item->point, &info))
            hash = mix_text(mix_text(hash, info.name), info.unit);
    }
    return hash | 1;
}
