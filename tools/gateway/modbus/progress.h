/* Going through a plan's writes: which is next for the poller, and what each one's end means. */
#ifndef TOOLS_GATEWAY_MODBUS_PROGRESS_H
#define TOOLS_GATEWAY_MODBUS_PROGRESS_H

#include "tools/gateway/modbus/write_queue.h"

/* Refuses a checked plan if any of its writes would enable an output that a stop holds. */
bool progress_may_begin(struct queued_write *write);

/* Puts the next write that the poller is to have into `decoded`. Returns false at the end. */
bool progress_take_next(struct queued_write *write);

/* The poller has done the present write, or has checked it. */
void progress_note_done(struct queued_write *write);

/* No more of the plan will go out. */
void progress_note_end(struct queued_write *write);

#endif
