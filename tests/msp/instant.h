/*
 * A bench whose line takes no time: silence is known at once, and nothing is ever late. So a test
 * of a lost answer, or a search of every address, is both quick and sure on a busy machine.
 */
#ifndef TESTS_MSP_INSTANT_H
#define TESTS_MSP_INSTANT_H

#include "tests/support/bench.h"

#include <sensorhal/msp.h>

enum { BOARD = 0, P1 = 1, P2 = 2 };

/* Starts the bench with these devices. The line carries MSP alone. */
void instant_start(const char *devices);

/* The same for a bare pressure module at msp:0x40 with settings such as "p1=100", then opened. */
sensorhal_device *instant_m330(const char *settings);

/* Changes one byte of the data in each answer to these CMD1 and CMD2, and mends the CRC. */
void instant_alter(uint8_t first, uint8_t second, size_t at, uint8_t value);

/* The same for a float, and for CMD3. */
void instant_alter_float(uint8_t first, uint8_t second, size_t at, float value);
void instant_alter_third(uint8_t first, uint8_t second, uint8_t third);

/* Returns the bytes of the last request in hex. */
const char *instant_last_request(void);

#define ASSERT_CHANGES(expected) ck_assert_str_eq(SIM("changes msp:0x40 clear"), expected)

#endif
