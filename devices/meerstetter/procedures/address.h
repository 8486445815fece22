/* Giving a device another address. */
#ifndef DEVICES_MEERSTETTER_PROCEDURES_ADDRESS_H
#define DEVICES_MEERSTETTER_PROCEDURES_ADDRESS_H

#include <sensorhal/mecom.h>

/*
 * Does what sensorhal_mecom_set_address() does. For a caller that will save, it is no failure if
 * the device holds the new address and stays at the old one until a reset; `*moved` is then NULL.
 */
sensorhal_status address_write(sensorhal_device *device, int address, bool will_save,
                               sensorhal_device **moved, sensorhal_error *error);

#endif
