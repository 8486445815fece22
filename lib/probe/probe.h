/* Searching a bus for devices, and opening a device whose address is not given. */
#ifndef LIB_PROBE_PROBE_H
#define LIB_PROBE_PROBE_H

#include "lib/model/search.h"

/* Opens the device at an address that has answered, and passes it to the user. */
sensorhal_status search_report(struct search *search, uint32_t address);

#endif
