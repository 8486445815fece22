/* What an observer may see of a running gateway. */
#include "tools/gateway/view.h"

#include "tools/gateway/modbus/connection.h"
#include "tools/gateway/shared/system.h"
#include "tools/gateway/state.h"

const sensorhal_rig *gateway_rig(const struct gateway *gateway)
{
    return gateway->served->rig;
}

sensorhal_device *gateway_shown_device(const struct gateway *gateway, sensorhal_device *device)
{
    struct served_device *const entry = served_rig_find(gateway->served, device);

    return entry ? served_device_shown(entry)->device : device;
}

const struct endpoint_name *gateway_endpoint(const struct gateway *gateway)
{
    return &gateway->listener.name;
}

struct log *gateway_log(const struct gateway *gateway)
{
    return gateway->log;
}

uint32_t gateway_stall_ms(const struct gateway *gateway)
{
    return sensorhal_poller_stall_ms(gateway->served->poller);
}

const struct gateway_counters *gateway_counters(const struct gateway *gateway)
{
    return &gateway->counters;
}

void gateway_each_client(const struct gateway *gateway, gateway_client_fn each, void *user)
{
    const int64_t now = steady_ms();

    for (const struct connection *connection = TAILQ_FIRST(&gateway->clients); connection;
         connection = TAILQ_NEXT(connection, link)) {
        const int64_t idle = now - connection->active_ms;

        each(&connection->shown, idle < UINT32_MAX ? (uint32_t)idle : UINT32_MAX, user);
    }
}

const struct gateway_record *gateway_record(const struct gateway *gateway,
                                            enum gateway_history history, size_t index)
{
    return history_get(&gateway->histories[history], index);
}
