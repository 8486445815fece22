/* The families that have tables of their own, and listing their rows. */
#include "devices/meerstetter/parameters/list.h"

#include "devices/meerstetter/parameters/session.h"
#include "lib/base/text.h"

#include <math.h>

const char *sensorhal_mecom_type_name(sensorhal_mecom_type type)
{
    static const char *const names[MECOM_TYPES] = {"FLOAT32", "INT32", "DOUBLE64",
                                                   "LATIN1",  "BYTE",  "INT64"};

    return (unsigned)type < COUNT_OF(names) ? names[type] : NULL;
}

const char *sensorhal_mecom_label(const sensorhal_mecom_parameter *parameter, double value)
{
    return label_of(parameter->labels, value);
}

const struct driver *family_driver(size_t index)
{
    for (const struct driver *const *driver = drivers; *driver; driver++) {
        if ((*driver)->scheme == &mecom_scheme && (*driver)->models[0] && index-- == 0)
            return *driver;
    }
    return NULL;
}

const char *sensorhal_mecom_family(size_t index)
{
    const struct driver *const driver = family_driver(index);

    return driver ? driver->name : NULL;
}

/* The one list of drivers also serves as the list of families: each describes its own models. */
const struct mecom_family *family_at(size_t index)
{
    const struct driver *const driver = family_driver(index);
    struct mecom_state state = {0};
    struct layout layout = {0};
    sensorhal_identity identity;

    if (driver)
        driver->describe(driver->models[0], &identity, &state, &layout);
    layout_free(&layout);
    return state.family;
}

const struct mecom_family *family_named(const char *name)
{
    size_t index = 0;

    while (sensorhal_mecom_family(index) && !text_same(sensorhal_mecom_family(index), name))
        index++;
    return family_at(index);
}

sensorhal_status family_unknown(const char *name, sensorhal_error *error)
{
    error_set(error, SENSORHAL_E_NOT_FOUND, "\"%.64s\" is none of the families", name);
    for (size_t i = 0; sensorhal_mecom_family(i); i++)
        error_append(error, "%s %s", i == 0 ? ":" : ",", sensorhal_mecom_family(i));
    return SENSORHAL_E_NOT_FOUND;
}

void entry_describe(const struct mecom_entry *entry, sensorhal_mecom_parameter *parameter)
{
    *parameter = (sensorhal_mecom_parameter){.minimum = -INFINITY, .maximum = INFINITY};
    if (!entry)
        return;
    text_copy(parameter->name, sizeof parameter->name, entry->name);
    text_copy(parameter->unit, sizeof parameter->unit, entry->unit);
    text_copy(parameter->description, sizeof parameter->description, entry->about);
    parameter->id = entry->id;
    parameter->type = (int32_t)entry->type;
    parameter->flags = entry->flags & PUBLIC_FLAGS;
    parameter->since_firmware = entry->since;
    parameter->before_firmware = entry->before;
    parameter->labels = entry->flags & UNPROVEN ? NULL : entry->labels;
    if (entry->flags & UNPROVEN)
        text_append(parameter->description, sizeof parameter->description, " (not established)");
}

/* Without an edition, it lists every row. */
static void list_rows(const struct mecom_family *family, const struct edition *edition,
                      sensorhal_mecom_parameter_fn found, void *user)
{
    for (const struct mecom_entry *entry = NULL; (entry = catalog_next(family->tables, entry));) {
        sensorhal_mecom_parameter parameter;

        entry_describe(entry, &parameter);
        if (edition)
            parameter.labels = entry_labels(entry, edition);
        if (edition ? catalog_by_id(edition, entry->id) == entry : !(entry->flags & UNSETTLED))
            found(&parameter, user);
    }
}

sensorhal_status sensorhal_mecom_list_family(const char *family, sensorhal_mecom_parameter_fn found,
                                             void *user, sensorhal_error *error)
{
    const struct mecom_family *const named = family_named(family);

    if (!named)
        return family_unknown(family, error);
    list_rows(named, NULL, found, user);
    return SENSORHAL_OK;
}

sensorhal_status sensorhal_mecom_list(sensorhal_device *device, sensorhal_mecom_parameter_fn found,
                                      void *user, sensorhal_error *error)
{
    struct mecom_session session;

    mecom_session_init(&session, device, PRIORITY_READ, error);

    const sensorhal_status status = mecom_session_step(&session, NULL, NULL);
    if (status == SENSORHAL_OK)
        list_rows(session.family, &session.edition, found, user);
    return status;
}
