/* Checking an Intel HEX file. */
#ifndef DEVICES_MEERSTETTER_FIRMWARE_HEX_H
#define DEVICES_MEERSTETTER_FIRMWARE_HEX_H

#include "devices/meerstetter/firmware/firmware.h"

sensorhal_status hex_parse(struct source *source, sensorhal_mecom_firmware **firmware);

#endif
