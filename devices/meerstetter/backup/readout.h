/*
 * Reading many settings at once: one "?VM" for each parameter, and "?VX" for the values. It leaves
 * out what cannot be had that way, such as arrays and all of a device without "?VM". The caller
 * reads those one by one.
 */
#ifndef DEVICES_MEERSTETTER_BACKUP_READOUT_H
#define DEVICES_MEERSTETTER_BACKUP_READOUT_H

#include "devices/meerstetter/parameters/access.h"

/* One instance of a parameter. */
struct readout_item {
    struct target target; /* With the limits of the first instance, so it is not for writing. */
    enum { ITEM_LEFT_OUT, ITEM_ABSENT, ITEM_WANTED, ITEM_READ } state;
    uint64_t bits;
};

/* Starts as all zeros. */
struct readout {
    struct readout_item *items;
    size_t count;
    bool lacks_metadata;
};

/* Finds out about a parameter, unless that has been done, and wants all its instances. Blocks. */
sensorhal_status readout_add_parameter(struct mecom_session *session, struct readout *readout,
                                       const char *name);

/* Wants one instance that is known already. */
sensorhal_status readout_add_target(struct readout *readout, const struct target *target,
                                    sensorhal_error *error);

/* Reads what is wanted. Its steps also vouch for what has been found out before. Blocks. */
sensorhal_status readout_read(struct mecom_session *session, struct readout *readout);

/* Returns an item that has been read or is absent, or NULL. */
const struct readout_item *readout_find(const struct readout *readout, const char *name,
                                        int instance);

/* As target_read(), for an item that has been read. */
sensorhal_status readout_values(const struct readout_item *item, struct values *values,
                                sensorhal_error *error);

void readout_free(struct readout *readout);

#endif
