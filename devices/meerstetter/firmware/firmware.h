/* A firmware image in memory, in the form that the bootloader takes. */
#ifndef DEVICES_MEERSTETTER_FIRMWARE_FIRMWARE_H
#define DEVICES_MEERSTETTER_FIRMWARE_FIRMWARE_H

#include "devices/meerstetter/files/source.h"

#include <sensorhal/mecom.h>

struct sensorhal_mecom_firmware {
    char *records; /* The HEX file in upper case and without line ends. Each starts with ":". */
    size_t length;
    size_t size; /* Bytes of data. */
};

#endif
