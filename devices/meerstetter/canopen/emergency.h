/* What a Meerstetter device's own emergency messages say. */
#ifndef DEVICES_MEERSTETTER_CANOPEN_EMERGENCY_H
#define DEVICES_MEERSTETTER_CANOPEN_EMERGENCY_H

#include "protocols/canopen/emergency.h"

void emergency_explain(const struct emergency *emergency, char *text, size_t size);

#endif
