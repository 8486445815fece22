/* Finding the Meriam modules of a line. MSP has no address that everybody answers. */
#ifndef DEVICES_MERIAM_DRIVER_SEARCH_H
#define DEVICES_MERIAM_DRIVER_SEARCH_H

#include "devices/meriam/driver/meriam.h"

sensorhal_status meriam_search(struct search *search);

#endif
