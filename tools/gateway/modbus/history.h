/* A ring of the latest requests of one kind, for observers. */
#ifndef TOOLS_GATEWAY_MODBUS_HISTORY_H
#define TOOLS_GATEWAY_MODBUS_HISTORY_H

#include "tools/gateway/modbus/request.h"
#include "tools/gateway/shared/activity.h"

struct history {
    struct gateway_record records[GATEWAY_RECORDS];
    uint64_t added;
};

/* `refusal` is NULL for a request that was done. */
void history_add(struct history *history, const char *client, const struct request *request,
                 const char *what, const struct refusal *refusal);

/* Index 0 is the newest. Returns NULL past the oldest. */
const struct gateway_record *history_get(const struct history *history, size_t index);

#endif
