/* What came of a write, for the log, the history and the counters. */
#ifndef TOOLS_GATEWAY_MODBUS_WRITE_LOG_H
#define TOOLS_GATEWAY_MODBUS_WRITE_LOG_H

#include "tools/gateway/modbus/write_queue.h"

/* Records the present write of the plan or, if it is refused before any has begun, the whole. */
void write_log(const struct queued_write *write);

#endif
