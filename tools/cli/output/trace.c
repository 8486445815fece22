/* --trace: frames on standard error. */
#include "tools/cli/output/trace.h"

#include "tools/common/clock.h"
#include "tools/common/text.h"

#include <stdio.h>

void report_trace(const sensorhal_bus *bus, sensorhal_trace_kind kind, const char *text, void *user)
{
    static const char marks[] = {
        [SENSORHAL_TRACE_SENT] = '>',
        [SENSORHAL_TRACE_RECEIVED] = '<',
        [SENSORHAL_TRACE_IGNORED] = '?',
    };
    char time[UTC_TEXT_SIZE];
    char name[256];

    (void)user;
    snprintf(name, sizeof name, "%s", sensorhal_bus_name(bus));
    fprintf(stderr, "%s %s %c %s\n", utc_text(utc_ns(), time), make_safe(name), marks[kind], text);
}
