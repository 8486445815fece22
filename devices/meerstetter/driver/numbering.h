/* Between the names and values of a family's tables, and the numbers of one device. */
#ifndef DEVICES_MEERSTETTER_DRIVER_NUMBERING_H
#define DEVICES_MEERSTETTER_DRIVER_NUMBERING_H

#include "devices/meerstetter/driver/family.h"

/* Gives the limits that a device has told, which are infinite where they make no sense. */
struct range mecom_told_limits(const struct mecom_meta *meta);

/* Turn the device's number into a point's value, and back. False if the other has none for it. */
bool mecom_slot_value(const struct mecom_slot *slot, double number, double *value);
bool mecom_slot_number(const struct mecom_slot *slot, double value, double *number);

struct mecom_parameter mecom_parameter_of(const struct mecom_entry *entry, uint8_t instance);

/* Gives the parameter of a name that the family's tables have under one ID and type. */
struct mecom_parameter mecom_named(const struct mecom_family *family, const char *name,
                                   uint8_t instance);

/* Returns whether it is an enable or a mode: an enumerated point, or what stands in for one. */
bool mecom_is_switch(const struct mecom_state *state, const struct mecom_entry *entry);

/*
 * Returns whether firmware that is newer than the tables has other values for a setting than they
 * do. Then only "off" keeps its name.
 */
bool mecom_is_renumbered(const struct edition *edition, const struct mecom_entry *entry,
                         const struct mecom_meta *meta);

#endif
