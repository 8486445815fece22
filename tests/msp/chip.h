/*
 * A stand-in for i2c-dev and spidev, with a simulated module behind it. The node is an ordinary
 * file, which is really opened and locked; the linker sends every ioctl() here. Whatever breaks the
 * guide's sequence fails the test.
 */
#ifndef TESTS_MSP_CHIP_H
#define TESTS_MSP_CHIP_H

#include "tests/support/bench.h"

#include <sensorhal/msp.h>

extern struct chip {
    /* For a test to set. */
    int failure;           /* An errno for every transfer. */
    unsigned busy_looks;   /* How often the host finds the chip busy after each command. */
    unsigned busy_left;    /* How often it still will for the present one. */
    unsigned long lacks;   /* I2C: functions that the adapter does not have. */
    uint16_t address;      /* I2C: where the chip is. 0x40 at the start. */
    uint16_t kernels;      /* I2C: an address that a driver of the kernel has. */
    bool fills_while_busy; /* I2C: a busy chip reads as 0xFF, and does not refuse. */
    bool keeps_the_rest;   /* I2C: a read goes on where the last one ended. */
    bool needs_select;     /* SPI: it is alone on its bus, and must stay selected in a frame. */

    /* What the host has done. */
    uint8_t mode;
    uint8_t bits;
    uint32_t clock_hz;
    bool selected;
    bool written[128]; /* I2C: by address. */

    /* The transfers so far, such as "w12 r20 " or "80x12 03x1 ". A "+" joins those of a message. */
    char log[4096];
} chip;

/* Has every test end with the bench stopped and the node removed. */
void chip_use(TCase *tests);

/* Starts the bench's line with these devices, and returns the node's path. */
const char *chip_start(const char *devices);

/* Opens the bench's bus on that node: `prefix` is "i2c:" or "spi:", and `options` follow it. */
sensorhal_status chip_open(const char *prefix, const char *options);

#endif
