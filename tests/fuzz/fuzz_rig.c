/* Any bytes as a rig file: they give a usable rig or a message with a line, and nothing else. */
#include "lib/base/text.h"
#include "lib/rig/rig.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(bool condition)
{
    if (!condition)
        abort();
}

static void check_refusal(const sensorhal_error *error)
{
    const char *const place = text_after(error->message, "etc/rig.ini:");
    char printable[sizeof error->message];

    require(error->status == SENSORHAL_E_RIG && place && *place >= '1' && *place <= '9');
    text_copy(printable, sizeof printable, error->message);
    text_make_printable(printable);
    require(strcmp(printable, error->message) == 0);
}

static void check_device(const sensorhal_rig *rig, sensorhal_device *device)
{
    sensorhal_device *found;
    sensorhal_point_info info;

    sensorhal_rig_find_device(rig, sensorhal_device_name(device), &found, NULL);
    require(found == device);
    for (sensorhal_point point = 0; point < SENSORHAL_POINTS; point++) {
        if (sensorhal_device_point_info(device, point, &info))
            require(info.minimum <= info.maximum &&
                    (SENSORHAL_IS_SETPOINT(point) || !(info.flags & SENSORHAL_POINT_WRITABLE)));
    }
}

static void check_table(const sensorhal_rig *rig, const sensorhal_table *table)
{
    const sensorhal_table_entry *entry;
    uint32_t end = 0;
    uint32_t bits;

    require(sensorhal_table_count(table) > 0 &&
            sensorhal_table_modbus_unit(table) != sensorhal_rig_gateway_unit(rig));
    for (size_t i = 0; (entry = sensorhal_table_at(table, i)); i++) {
        require(entry->address >= end && entry->scale > 0 && entry->point < SENSORHAL_POINTS);
        require((entry->device == NULL) == (entry->kind == SENSORHAL_TAG_HEARTBEAT));
        require(sensorhal_table_encode(entry, 0, &bits) && bits == 0);
        require(!sensorhal_table_encode(entry, NAN, &bits) && bits != 0);
        end = entry->address + entry->size;
    }
    require(end <= UINT16_MAX + 1);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    sensorhal_error error;
    sensorhal_rig *rig;

    if (rig_from_memory("etc/rig.ini", data, size, &rig, &error) != SENSORHAL_OK) {
        require(!rig);
        check_refusal(&error);
        return 0;
    }
    for (size_t i = 0; i < sensorhal_rig_device_count(rig); i++)
        check_device(rig, sensorhal_rig_device(rig, i));
    for (size_t i = 0; i < sensorhal_rig_table_count(rig); i++)
        check_table(rig, sensorhal_rig_table(rig, i));
    require(strchr(sensorhal_rig_setting(rig, "gateway", "listen"), ':') != NULL);
    require(sensorhal_rig_setting(rig, "gateway", "allow") ||
            sensorhal_rig_access(rig, "192.0.2.1") != SENSORHAL_ACCESS_NONE);
    sensorhal_rig_close(rig);
    return 0;
}
