/* A device's channels and points, from the gateway's description of it. */
#ifndef LIB_REMOTE_DESCRIPTION_H
#define LIB_REMOTE_DESCRIPTION_H

#include "lib/remote/remote.h"

bool remote_describe(const char *model, sensorhal_identity *identity, void *state,
                     struct layout *layout);
sensorhal_status remote_open(struct turn *turn, const struct opening *opening);

#endif
