/* Telling the user what has happened to a line, where no call fails to say it. */
#include "lib/bus/notice.h"

#include "lib/base/text.h"
#include "lib/bus/bus.h"

#include <string.h>

void bus_notice(const sensorhal_bus *bus, const char *format, ...)
{
    char text[1024];
    va_list arguments;

    if (!bus->notice)
        return;
    text_format(text, sizeof text, "%.300s: ", bus->port_text);

    const size_t length = strlen(text);
    va_start(arguments, format);
    text_vformat(text + length, sizeof text - length, format, arguments);
    va_end(arguments);
    bus->notice(bus, text, bus->notice_user);
}
