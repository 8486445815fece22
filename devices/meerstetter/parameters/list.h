/* The families that have tables of their own, and their rows as the public header has them. */
#ifndef DEVICES_MEERSTETTER_PARAMETERS_LIST_H
#define DEVICES_MEERSTETTER_PARAMETERS_LIST_H

#include "devices/meerstetter/driver/family.h"

/* Return a family in the order of sensorhal_mecom_family(), and by its name. Else NULL. */
const struct driver *family_driver(size_t index);
const struct mecom_family *family_at(size_t index);
const struct mecom_family *family_named(const char *name);

/* Fails with SENSORHAL_E_NOT_FOUND and a list of the families. */
sensorhal_status family_unknown(const char *name, sensorhal_error *error);

/* `entry` may be NULL, which gives a parameter of which nothing is known. */
void entry_describe(const struct mecom_entry *entry, sensorhal_mecom_parameter *parameter);

#endif
