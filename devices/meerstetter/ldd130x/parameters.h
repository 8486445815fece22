/* The parameters of the LDD-130x laser diode drivers. */
#ifndef DEVICES_MEERSTETTER_LDD130X_PARAMETERS_H
#define DEVICES_MEERSTETTER_LDD130X_PARAMETERS_H

#include "devices/meerstetter/driver/catalog.h"

extern const struct mecom_entry ldd130x_entries[];

#endif
