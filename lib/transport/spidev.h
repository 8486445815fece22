/* Transfers through Linux's spidev. What is transferred, and when, is up to a protocol. */
#ifndef LIB_TRANSPORT_SPIDEV_H
#define LIB_TRANSPORT_SPIDEV_H

#include <sensorhal.h>

/* Sets words of 8 bits, the most significant first. The caller closes `*descriptor`. */
sensorhal_status spidev_open(const char *path, uint8_t mode, uint32_t clock_hz, int *descriptor,
                             sensorhal_error *error);

/*
 * Clocks `bytes` out, and replaces them with what came in. With `hold` the chip stays selected
 * until a transfer without it, which may be empty. Fails with SENSORHAL_E_PORT.
 */
sensorhal_status spidev_transfer(int descriptor, uint8_t *bytes, size_t size, bool hold,
                                 sensorhal_error *error);

#endif
