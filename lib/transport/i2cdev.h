/* Transfers through Linux's i2c-dev. What is transferred, and when, is up to a protocol. */
#ifndef LIB_TRANSPORT_I2CDEV_H
#define LIB_TRANSPORT_I2CDEV_H

#include <sensorhal.h>

/* The 7-bit addresses that I2C does not reserve. */
enum { I2CDEV_FIRST = 0x08, I2CDEV_LAST = 0x77 };

enum i2cdev_direction { I2CDEV_WRITE, I2CDEV_READ };

/* The caller closes `*descriptor`. */
sensorhal_status i2cdev_open(const char *path, int *descriptor, sensorhal_error *error);

/*
 * One transfer, from start to stop. Returns SENSORHAL_E_NO_ANSWER, without a message, if it did not
 * get through. Fails with SENSORHAL_E_PORT if the adapter has gone or the kernel owns the chip.
 */
sensorhal_status i2cdev_transfer(int descriptor, uint8_t address, enum i2cdev_direction direction,
                                 uint8_t *bytes, size_t size, sensorhal_error *error);

#endif
