/* Answers to single requests. Each call returns false if the answer could not be sent whole. */
#ifndef TOOLS_GATEWAY_MODBUS_ANSWER_H
#define TOOLS_GATEWAY_MODBUS_ANSWER_H

#include "tools/gateway/modbus/client.h"
#include "tools/gateway/modbus/write_queue.h"

/* Answers anything but a write, at once, without allocating and with one send. */
bool answer_read(struct client *client, struct request *request);

/* Answers a write that has ended. */
bool answer_write(struct client *client, const struct queued_write *write);

#endif
