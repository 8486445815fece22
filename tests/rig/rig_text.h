/* Rigs from text, for the tests of the rig file. */
#ifndef TESTS_RIG_RIG_TEXT_H
#define TESTS_RIG_RIG_TEXT_H

#include "lib/rig/rig.h"
#include "tests/support/suite.h"

#include <stdio.h>

/* Two lines and three. What follows both starts on line 6, in the device's section. */
#define RACK "[bus rack]\nport = /nonexistent/tty\n"
#define OVEN "[device oven]\nbus = rack\naddress = mecom:2\n"

static inline sensorhal_rig *rig_of(const char *text)
{
    sensorhal_error error = {0};
    sensorhal_rig *rig;

    if (rig_from_memory("etc/rig.ini", (const uint8_t *)text, strlen(text), &rig, &error))
        ck_abort_msg("%s", error.message);
    return rig;
}

static inline void assert_refused(const char *text, unsigned line, const char *cause)
{
    sensorhal_error error = {0};
    sensorhal_rig *rig;
    char place[32];

    ck_assert_int_eq(
        rig_from_memory("etc/rig.ini", (const uint8_t *)text, strlen(text), &rig, &error),
        SENSORHAL_E_RIG);
    ck_assert_ptr_null(rig);
    snprintf(place, sizeof place, "etc/rig.ini:%u: ", line);
    ASSERT_CONTAINS(error.message, place);
    ASSERT_CONTAINS(error.message, cause);
}

#endif
