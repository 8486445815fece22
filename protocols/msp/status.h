/* MSP's general and individual statuses, as the codes of sensorhal/msp.h. */
#ifndef PROTOCOLS_MSP_STATUS_H
#define PROTOCOLS_MSP_STATUS_H

#include "lib/bus/turn.h"

#include <sensorhal/msp.h>

/* The individual statuses that the library acts on. sensorhal_msp_code_text() knows them all. */
enum msp_status {
    MSP_GOOD = 0x00,
    MSP_NO_SUCH_UNIT = 0x01,
    MSP_NO_SENSOR = 0x03,
    MSP_NOT_FOR_CHANNEL = 0x05,
    MSP_GENERAL_FAILURE = 0x0F,
    MSP_CALIBRATION_EXPIRED = 0x14,
    MSP_SOFT_OVER_RANGE = 0x20,
    MSP_TEMPERATURE_SOFT_OVER_RANGE = 0x22,
};

/* Fails in words, with the code as the error's `device_code`. */
sensorhal_status msp_refusal(struct turn *turn, int32_t code);

#endif
