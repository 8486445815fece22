/* Opening a rig file, and finding and polling its buses, devices and points. */
#include "lib/rig/rig.h"

#include "lib/base/text.h"
#include "lib/bus/bus.h"
#include "lib/device/attempt.h"
#include "lib/device/session.h"
#include "lib/rig/buses.h"
#include "lib/rig/devices.h"
#include "lib/rig/keys.h"
#include "lib/rig/parse.h"
#include "lib/rig/settings.h"
#include "lib/rig/tables.h"
#include "lib/rig/units.h"

#include <stdlib.h>
#include <string.h>

typedef sensorhal_status add_fn(sensorhal_rig *rig, const struct section *section,
                                sensorhal_error *error);

static sensorhal_status add_each(sensorhal_rig *rig, enum section_kind kind, add_fn *add,
                                 sensorhal_error *error)
{
    sensorhal_status status = SENSORHAL_OK;

    for (size_t i = 0; i < rig->document.count && status == SENSORHAL_OK; i++) {
        if (rig->document.sections[i].kind == kind)
            status = add(rig, &rig->document.sections[i], error);
    }
    return status;
}

static sensorhal_status build(sensorhal_rig *rig, const char *path, struct textfile *file,
                              sensorhal_error *error)
{
    sensorhal_status status = document_parse(&rig->document, path, file, error);

    if (status == SENSORHAL_OK)
        status = keys_check(&rig->document, error);
    if (status == SENSORHAL_OK)
        status = rig_read_settings(rig, error);
    if (status == SENSORHAL_OK)
        status = add_each(rig, SECTION_BUS, rig_add_bus, error);
    if (status == SENSORHAL_OK)
        status = add_each(rig, SECTION_DEVICE, rig_add_device, error);
    if (status == SENSORHAL_OK)
        status = add_each(rig, SECTION_DEVICE, rig_review_watchdog, error);
    if (status == SENSORHAL_OK)
        status = add_each(rig, SECTION_BUS, rig_check_service, error);
    if (status == SENSORHAL_OK)
        status = rig_share_out_units(rig, error);
    if (status == SENSORHAL_OK)
        status = add_each(rig, SECTION_TABLE, rig_add_table, error);
    /* Above all, a running gateway must not reload a file that an editor has only just emptied. */
    if (status == SENSORHAL_OK && rig->device_count == 0)
        return MISTAKE(&rig->document, file->line > 0 ? file->line : 1, error,
                       "the file ends without a [device NAME] section; \"sensorhal probe "
                       "--write-config FILE\" writes a rig file for the devices that it finds");
    return status;
}

/* Takes over `file`, and the status with which it was read. */
static sensorhal_status load(const char *path, struct textfile *file, sensorhal_status status,
                             bool takes_detours, sensorhal_rig **rig, sensorhal_error *error)
{
    *rig = NULL;
    if (status != SENSORHAL_OK)
        return status == SENSORHAL_E_SYSTEM ? status : error_restate(error, SENSORHAL_E_RIG);

    sensorhal_rig *const made = calloc(1, sizeof *made);
    if (made)
        made->takes_detours = takes_detours;
    status = made ? build(made, path, file, error) : FAIL_MEMORY(error);
    textfile_free(file);
    if (status == SENSORHAL_OK)
        *rig = made;
    else
        sensorhal_rig_close(made);
    return status;
}

sensorhal_status rig_from_memory(const char *path, const uint8_t *bytes, size_t size,
                                 sensorhal_rig **rig, sensorhal_error *error)
{
    struct textfile file;

    return load(path, &file, textfile_decode(path, bytes, size, &file, error), false, rig, error);
}

static sensorhal_status open_file(const char *path, bool takes_detours, sensorhal_rig **rig,
                                  sensorhal_error *error)
{
    struct textfile file;

    if (!path)
        path = "";
    return load(path, &file, textfile_read(path, RIG_FILE_MAX, &file, error), takes_detours, rig,
                error);
}

sensorhal_status sensorhal_rig_open(const char *path, sensorhal_rig **rig, sensorhal_error *error)
{
    return open_file(path, false, rig, error);
}

sensorhal_status sensorhal_rig_open_shared(const char *path, sensorhal_rig **rig,
                                           sensorhal_error *error)
{
    const sensorhal_status status = open_file(path, true, rig, error);

    for (size_t i = 0; *rig && i < (*rig)->bus_count; i++)
        (*rig)->buses[i]->borrows = true;
    return status;
}

void sensorhal_rig_close(sensorhal_rig *rig)
{
    if (!rig)
        return;
    for (size_t i = 0; i < rig->device_count; i++)
        sensorhal_device_close(rig->devices[i]);
    for (size_t i = 0; i < rig->bus_count; i++)
        sensorhal_bus_close(rig->buses[i]);
    rig_free_tables(rig);
    warnings_free(&rig->warnings);
    access_list_free(&rig->allow);
    access_list_free(&rig->allow_write);
    access_list_free(&rig->allow_service);
    document_free(&rig->document);
    free(rig);
}

const char *sensorhal_rig_warning(const sensorhal_rig *rig, size_t index)
{
    return index < rig->warnings.count ? rig->warnings.texts[index] : NULL;
}

size_t sensorhal_rig_bus_count(const sensorhal_rig *rig)
{
    return rig->bus_count;
}

sensorhal_bus *sensorhal_rig_bus(const sensorhal_rig *rig, size_t index)
{
    return index < rig->bus_count ? rig->buses[index] : NULL;
}

size_t sensorhal_rig_device_count(const sensorhal_rig *rig)
{
    return rig->device_count;
}

sensorhal_device *sensorhal_rig_device(const sensorhal_rig *rig, size_t index)
{
    return index < rig->device_count ? rig->devices[index] : NULL;
}

sensorhal_status sensorhal_rig_find_point(const sensorhal_rig *rig, const char *name,
                                          sensorhal_device **device, sensorhal_point *point,
                                          sensorhal_error *error)
{
    const char *const dot = strchr(name, '.');
    char device_name[2 * RIG_NAME_MAX];

    *device = NULL;
    if (!dot)
        return FAIL(error, SENSORHAL_E_NOT_FOUND,
                    "\"%.80s\" is not a point's name in a rig; write DEVICE.CHANNEL.POINT", name);
    text_format(device_name, sizeof device_name, "%.*s", (int)(dot - name), name);

    const sensorhal_status status = sensorhal_rig_find_device(rig, device_name, device, error);
    return status == SENSORHAL_OK ? device_look_up(*device, dot + 1, point, error) : status;
}

sensorhal_status sensorhal_poller_add_rig(sensorhal_poller *poller, const sensorhal_rig *rig,
                                          sensorhal_error *error)
{
    sensorhal_status status = SENSORHAL_OK;

    for (size_t i = 0; i < sensorhal_rig_device_count(rig) && status == SENSORHAL_OK; i++)
        status = sensorhal_poller_add(poller, sensorhal_rig_device(rig, i), error);
    return status;
}
