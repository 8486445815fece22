/* What every call of sensorhal/msp.h starts and ends with. */
#ifndef DEVICES_MERIAM_PROCEDURES_SESSION_H
#define DEVICES_MERIAM_PROCEDURES_SESSION_H

#include "devices/meriam/driver/meriam.h"
#include "lib/device/session.h"

struct meriam_session {
    struct session base;

    /* These hold while the session has the bus. */
    struct meriam_state *state;
    const struct meriam_channel *channel; /* The first that was named, if any. */
    bool named[MERIAM_CHANNELS];
};

/*
 * Takes the bus, and checks that the device is a Meriam module, is the one that was opened, and has
 * these channels, which must all differ. After a failure the bus is not held.
 */
sensorhal_status meriam_session_begin(struct meriam_session *session, const int *channels,
                                      size_t count);

/* Lets others have the bus, and takes it again. After a failure the bus is not held. */
sensorhal_status meriam_session_yield(struct meriam_session *session);

#endif
