/* Who has which Modbus unit. */
#ifndef LIB_RIG_UNITS_H
#define LIB_RIG_UNITS_H

#include "lib/rig/rig.h"

/* Checks that no two sections have one unit, and that one is left for the gateway itself. */
sensorhal_status rig_share_out_units(sensorhal_rig *rig, sensorhal_error *error);

#endif
