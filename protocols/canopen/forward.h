/* The SDO requests of a command that has borrowed a CAN port. These make up a forwarder. */
#ifndef PROTOCOLS_CANOPEN_FORWARD_H
#define PROTOCOLS_CANOPEN_FORWARD_H

#include "lib/bus/forwarder.h"
#include "protocols/canopen/frame.h"

bool canopen_find_request(const uint8_t *bytes, size_t size, size_t *used,
                          struct frame_facts *facts);
bool canopen_reaches(uint32_t address, uint32_t device);
sensorhal_status canopen_forward(struct turn *turn, const uint8_t *request, size_t size,
                                 uint8_t *answer, size_t *answer_size);
size_t canopen_refuse(const uint8_t *request, size_t size, sensorhal_status reason,
                      uint8_t *answer);

/* Returns the node that a request is for, or 0 if the bytes do not begin with one. */
uint8_t canopen_read_request(const uint8_t *bytes, size_t size, struct sdo *request);

#endif
