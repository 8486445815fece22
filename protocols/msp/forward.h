/* Other programs' MSP requests. */
#ifndef PROTOCOLS_MSP_FORWARD_H
#define PROTOCOLS_MSP_FORWARD_H

#include "lib/bus/forwarder.h"

extern const struct forwarder msp_forwarder;

#endif
