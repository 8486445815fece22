/* The Modbus TCP server. */
#include "tools/gateway/modbus/server.h"

#include "tools/common/clock.h"
#include "tools/gateway/shared/system.h"

sensorhal_status modbus_server_open(struct modbus_server *server, struct event_base *base,
                                    struct log *log, struct served_rig *served,
                                    sensorhal_error *error)
{
    struct modbus_context *const context = &server->context;

    context->base = base;
    context->log = log;
    context->served = served;
    context->started_ms = steady_ms();
    context->counters.started_ns = utc_ns();
    server->connections.context = context;
    server->connections.writes = &server->writes;
    TAILQ_INIT(&server->connections.list);

    context->replies = modbus_new_tcp(NULL, 0);
    if (!context->replies)
        return gateway_lacks(error, "room for Modbus");
    context->arrivals = arrivals_open();
    if (!context->arrivals)
        return gateway_lacks(error, "a thread");
    server->listener.owner = admission_as_owner(&server->connections);
    return write_queue_open(&server->writes, context, error);
}

void modbus_server_disconnect(struct modbus_server *server)
{
    listener_close(&server->listener);
    for (struct connection *connection = TAILQ_FIRST(&server->connections.list), *next; connection;
         connection = next) {
        next = TAILQ_NEXT(connection, link);
        connection_close(connection);
    }
}

void modbus_server_close(struct modbus_server *server)
{
    write_queue_close(&server->writes);
    arrivals_close(server->context.arrivals);
    modbus_free(server->context.replies);
}
