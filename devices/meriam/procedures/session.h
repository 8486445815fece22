/* What every call of sensorhal/msp.h starts and ends with. */
#ifndef DEVICES_MERIAM_PROCEDURES_SESSION_H
#define DEVICES_MERIAM_PROCEDURES_SESSION_H

#include "devices/meriam/driver/meriam.h"

struct visit {
    sensorhal_device *device;
    struct turn turn;

    /* These hold while the visit has the bus. */
    struct meriam_state *state;
    const struct meriam_channel *channel; /* The first that was named, if any. */
    bool named[MERIAM_CHANNELS];
};

/* Does not take the bus. From here on a failure can be reported on the visit's turn. */
void visit_init(struct visit *visit, sensorhal_device *device, enum priority priority,
                sensorhal_error *error);

/*
 * Takes the bus, and checks that the device is a Meriam module, is the one that was opened, and has
 * these channels, which must all differ. After a failure the bus is not held.
 */
sensorhal_status visit_begin(struct visit *visit, const int *channels, size_t count);

/* Lets others have the bus, and takes it again. After a failure the bus is not held. */
sensorhal_status visit_yield(struct visit *visit);

/* Releases the bus, and returns `status`. */
sensorhal_status visit_end(struct visit *visit, sensorhal_status status);

#endif
