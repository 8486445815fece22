/* What a gateway says about a device and its link. */
#ifndef LIB_REMOTE_STATUS_H
#define LIB_REMOTE_STATUS_H

#include "lib/remote/remote.h"

/* Gives a gateway that has just started a moment to read the device. */
sensorhal_status remote_read_status(struct turn *turn, struct remote_status *status);

/* Fails with the gateway's reason unless the link is online. */
sensorhal_status remote_check_link(struct turn *turn, sensorhal_link link);

/* Reads the status, and checks that the device is online and described as when it was opened. */
sensorhal_status remote_confirm(struct turn *turn, const struct remote_state *state,
                                struct remote_status *status);

/* Reads the device's identity, with its address on the gateway's line. */
sensorhal_status remote_read_identity(struct turn *turn, sensorhal_identity *identity);

/* Reads the device's address and port at the gateway, as a greeting's `origin`. */
sensorhal_status remote_read_origin(struct turn *turn, char origin[ORIGIN_SIZE]);

/* Writes the origin that a gateway would give for this address and port. */
void remote_format_origin(char origin[ORIGIN_SIZE], const char *address, const char *port);

#endif
