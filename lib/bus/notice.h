/* Telling the user what has happened to a line, where no call fails to say it. */
#ifndef LIB_BUS_NOTICE_H
#define LIB_BUS_NOTICE_H

#include "lib/base/error.h"

/* Puts the port in front. For the holder. */
void bus_notice(const sensorhal_bus *bus, const char *format, ...) PRINTF_LIKE(2, 3);

#endif
