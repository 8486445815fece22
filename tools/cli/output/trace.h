/* --trace: frames on standard error. */
#ifndef TOOLS_CLI_OUTPUT_TRACE_H
#define TOOLS_CLI_OUTPUT_TRACE_H

#include "tools/cli/output/report.h"

/* A sensorhal_trace_fn for --trace. `user` is not used. It is defined in trace.c. */
void report_trace(const sensorhal_bus *bus, sensorhal_trace_kind kind, const char *text,
                  void *user);

#endif
