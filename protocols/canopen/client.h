/* SDO transfers on a bus. The turn has the bus, and its address is the node ID. */
#ifndef PROTOCOLS_CANOPEN_CLIENT_H
#define PROTOCOLS_CANOPEN_CLIENT_H

#include "lib/bus/transaction.h"
#include "protocols/canopen/network.h"

/* A node may answer a save only when it has written its flash. */
enum { CANOPEN_STORE_MS = 1500 };

/* Of a request and its answer, as the bus sees them. */
enum { CANOPEN_EXCHANGE_BYTES = 2 * CAN_TEXT_MAX };

/* Returns whether the turn's port is a CAN port, and whether we hear all that is on it. */
bool canopen_is_port(const struct turn *turn);
bool canopen_is_listening(const struct turn *turn);

/* Returns the turn's node as far as it has been heard, or NULL before the first request. */
const struct canopen_node *canopen_known(const struct turn *turn);

/* Gives the turn's node, brought up to date with all that has come in. */
sensorhal_status canopen_look(struct turn *turn, struct canopen_node **node);

/*
 * Sends an upload or a download, and gives the message that answers it. An abort is a failure, with
 * its code as the `device_code`. A busy node is asked again for a while. A boot-up is
 * SENSORHAL_E_MISMATCH, unless a change is in doubt.
 */
sensorhal_status canopen_call(struct turn *turn, const struct sdo *request, enum effect effect,
                              struct can_message *answer);

/* Reads an object of `size` bytes, 1 to 4. */
sensorhal_status canopen_upload(struct turn *turn, struct canopen_object object, uint8_t size,
                                uint32_t *value);

/* Writes one of the manufacturer's objects of four bytes. */
sensorhal_status canopen_download(struct turn *turn, struct canopen_object object, uint32_t value,
                                  enum effect effect);

/* Has the node save all its settings. */
sensorhal_status canopen_store(struct turn *turn);

/* Makes a request that any node answers, after which no earlier answer is still to come. */
sensorhal_status canopen_ping(struct turn *turn);

/*
 * Of two nodes with one ID, the slower may have yet to say that it is of another kind. Where there
 * is a sign of two, this listens for that, counting from the answer of the faster.
 */
sensorhal_status canopen_await_rival(struct turn *turn, int64_t answered_ns);

/* Returns why a request is never sent, or NULL. */
const char *canopen_objection(const struct sdo *request);

/* Fails with SENSORHAL_E_MISMATCH. */
sensorhal_status canopen_restarted(struct turn *turn);

overhear_fn canopen_overhear;

#endif
