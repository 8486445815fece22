/* The parameters of the RMM-1182 measuring module. */
#ifndef DEVICES_MEERSTETTER_RMM1182_PARAMETERS_H
#define DEVICES_MEERSTETTER_RMM1182_PARAMETERS_H

#include "devices/meerstetter/driver/catalog.h"

extern const struct mecom_entry rmm1182_entries[];

#endif
