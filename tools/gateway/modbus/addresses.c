/* Whether a unit has what a read asks for. A mistake must not read as a plausible 0. */
#include "tools/gateway/modbus/addresses.h"

#include "tools/gateway/modbus/mistakes.h"
#include "tools/gateway/modbus/overview.h"

enum { NOT_THERE = MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS };

static bool check_end(const struct request *request, unsigned end, struct refusal *refusal)
{
    return (unsigned)request->address + request->count <= end ||
           refuse(refusal, NOT_THERE, SENSORHAL_E_NOT_FOUND,
                  "the last register of unit %u is %u; addresses count from 0, without a leading 4",
                  request->unit, end - 1);
}

static bool lacks_label(const struct served_device *entry, unsigned address)
{
    sensorhal_point_info info;

    if (address < SENSORHAL_MAP_LABELS)
        return false;

    const unsigned point = (address - SENSORHAL_MAP_LABELS) / SENSORHAL_MAP_LABELS_SIZE;
    return !sensorhal_device_point_info(entry->device, (sensorhal_point)point, &info) ||
           !(info.flags & SENSORHAL_POINT_ENUMERATED);
}

/* References such as 40101 lie among the labels, and nobody reads a text one number at a time. */
static bool check_device(const struct served_device *entry, const struct request *request,
                         struct refusal *refusal)
{
    if (request_is_for_coils(request))
        return true;
    if (!check_end(request, SENSORHAL_MAP_END, refusal))
        return false;
    if (request->count <= 2 && lacks_label(entry, request->address) &&
        lacks_label(entry, request->address + request->count - 1U))
        return refuse(refusal, NOT_THERE, SENSORHAL_E_NOT_FOUND, "%s has nothing at %u",
                      sensorhal_device_name(entry->device), request->address);
    return true;
}

static bool check_table(const struct served_table *table, const struct request *request,
                        struct refusal *refusal)
{
    const struct served_tag *first;

    if (request_is_for_coils(request))
        return refuse_coils(refusal, table);
    if (served_table_find(table, request->address, request->count, &first) == 0)
        return refuse_gap(refusal, table, request->address);
    return check_end(request, UINT16_MAX + 1, refusal);
}

static bool check_gateway(const struct request *request, struct refusal *refusal)
{
    if (request_is_for_coils(request))
        return refuse(refusal, NOT_THERE, SENSORHAL_E_NOT_FOUND,
                      "unit %u is the gateway itself, which has no coils", request->unit);
    if (!overview_has_any(request->address, request->count))
        return refuse(refusal, NOT_THERE, SENSORHAL_E_NOT_FOUND,
                      "unit %u is the gateway itself, which has nothing at %u", request->unit,
                      request->address);
    return check_end(request, SENSORHAL_GATEWAY_END, refusal);
}

bool addresses_check_read(const struct served_rig *served, const struct request *request,
                          struct refusal *refusal)
{
    const struct served_device *const entry = served_rig_unit(served, request->unit);
    const struct served_table *const table = served->tables[request->unit];

    if (!entry && !table && !served_rig_is_gateway(served, request->unit))
        return refuse_unit(refusal, request->unit);
    if (request->function == FUNCTION_IDENTIFY || request->function == FUNCTION_DIAGNOSTICS)
        return true;
    return (entry   ? check_device(entry, request, refusal)
            : table ? check_table(table, request, refusal)
                    : check_gateway(request, refusal)) ||
           mistake_advise(served, request, refusal);
}
