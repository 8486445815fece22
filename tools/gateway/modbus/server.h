/*
 * The Modbus TCP server. Each part calls only those after it:
 *
 *     admission -> connection -> answer -> addresses, blocks, describe, table_read, overview ...
 *                             -> write_queue -> write_plan -> block_write, table_write, write
 *                                            -> progress -> scans, write_log
 */
#ifndef TOOLS_GATEWAY_MODBUS_SERVER_H
#define TOOLS_GATEWAY_MODBUS_SERVER_H

#include "tools/gateway/modbus/admission.h"

struct modbus_server {
    struct modbus_context context;
    struct write_queue writes;
    struct connections connections;
    struct listener listener;
};

/* Does not listen yet. `server` must be zero, and is to be closed even after a failure. */
sensorhal_status modbus_server_open(struct modbus_server *server, struct event_base *base,
                                    struct log *log, struct served_rig *served,
                                    sensorhal_error *error);

/* Stops listening, and closes all connections. */
void modbus_server_disconnect(struct modbus_server *server);

/* To be called after that, and once the rig's poller has stopped, which reports to the server. */
void modbus_server_close(struct modbus_server *server);

#endif
