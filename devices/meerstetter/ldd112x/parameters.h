/* The parameters of the LDD-112x laser diode drivers. */
#ifndef DEVICES_MEERSTETTER_LDD112X_PARAMETERS_H
#define DEVICES_MEERSTETTER_LDD112X_PARAMETERS_H

#include "devices/meerstetter/driver/catalog.h"

extern const struct mecom_entry ldd112x_entries[];

#endif
