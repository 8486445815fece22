/* Transfers through Linux's spidev. What is transferred, and when, is up to a protocol. */
#ifndef LIB_TRANSPORT_SPIDEV_H
#define LIB_TRANSPORT_SPIDEV_H

#include <sensorhal.h>

/* Sets words of 8 bits, the most significant first. The caller closes `*descriptor`. */
sensorhal_status spidev_open(const char *path, uint8_t mode, uint32_t clock_hz, int *descriptor,
                             sensorhal_error *error);

/* Bytes to clock out, which are replaced with what comes in. It may have a pause inside. */
struct spidev_message {
    uint8_t *bytes;
    size_t size;
    size_t pause_at; /* The pause comes after this many bytes, if there are bytes on both sides. */
    uint16_t pause_us;

    /*
     * The chip stays selected until a message without this, which may be empty. The kernel keeps
     * the bus's other chips off only within a message, so this is for a chip that is alone.
     */
    bool hold;
};

/* Fails with SENSORHAL_E_PORT. */
sensorhal_status spidev_transfer(int descriptor, const struct spidev_message *message,
                                 sensorhal_error *error);

#endif
