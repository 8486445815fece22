/* --trace: frames on standard error. */
#include "tools/cli/output/trace.h"

#include "tools/cli/output/report.h"
#include "tools/cli/output/terminal.h"
#include "tools/common/clock.h"

#include <stdio.h>

void report_trace(const sensorhal_bus *bus, sensorhal_trace_kind kind, const char *text, void *user)
{
    static const char marks[] = {
        [SENSORHAL_TRACE_SENT] = '>',
        [SENSORHAL_TRACE_RECEIVED] = '<',
        [SENSORHAL_TRACE_IGNORED] = '?',
    };
    char time[UTC_TIME_SIZE];
    char name[256];

    (void)user;
    snprintf(name, sizeof name, "%s", sensorhal_bus_name(bus));
    fprintf(stderr, "%s %s %c %s\n", utc_format(utc_now_ns(), time), terminal_make_safe(name),
            marks[kind], text);
}
