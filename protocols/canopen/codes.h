/* What CiA 301's abort codes and emergency codes mean. */
#ifndef PROTOCOLS_CANOPEN_CODES_H
#define PROTOCOLS_CANOPEN_CODES_H

#include <sensorhal.h>

enum sdo_abort {
    ABORT_ACCESS = 0x06010000,
    ABORT_READ_ONLY = 0x06010002,
    ABORT_NO_OBJECT = 0x06020000,
    ABORT_NO_SUBINDEX = 0x06090011,
    ABORT_GENERAL = 0x08000000,
};

enum { EMERGENCY_NONE = 0x0000, EMERGENCY_FIRST_OWN = 0xFF00 };

/* Returns what follows "the device", and gives the status that stands for it. */
const char *sdo_abort_words(uint32_t code, sensorhal_status *status);

const char *canopen_emergency_words(uint16_t code);

#endif
