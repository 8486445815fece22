/* Finding the MeCom devices of a line. */
#ifndef DEVICES_MEERSTETTER_DRIVER_SEARCH_H
#define DEVICES_MEERSTETTER_DRIVER_SEARCH_H

#include "devices/meerstetter/driver/scheme.h"

sensorhal_status mecom_search(struct search *search);

#endif
