/* Bytes as printable text, for the user's trace function. */
#ifndef LIB_BUS_TRACE_H
#define LIB_BUS_TRACE_H

#include "lib/bus/bus.h"

/* Passes bytes to the user's trace function, as text or in hex. For the holder. */
void bus_trace(const sensorhal_bus *bus, sensorhal_trace_kind kind, const uint8_t *bytes,
               size_t size, bool as_text);

#endif
