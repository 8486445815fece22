/* A ring of the latest requests of one kind, for observers. */
#include "tools/gateway/modbus/history.h"

#include "tools/common/clock.h"
#include "tools/common/text.h"
#include "tools/gateway/shared/system.h"

#include <string.h>

static bool is_same(const struct gateway_record *a, const struct gateway_record *b)
{
    return a->unit == b->unit && a->function == b->function && a->exception == b->exception &&
           strcmp(a->client, b->client) == 0 && strcmp(a->what, b->what) == 0 &&
           strcmp(a->reason, b->reason) == 0;
}

void history_add(struct history *history, const char *client, const struct request *request,
                 const char *what, const struct refusal *refusal)
{
    struct gateway_record record = {
        .time_ns = utc_ns(),
        .count = 1,
        .unit = request->unit,
        .function = request->function,
        .exception = refusal ? refusal->exception : 0,
    };
    const struct gateway_record *const newest = history_get(history, 0);

    copy_text(record.client, sizeof record.client, client);
    copy_text(record.what, sizeof record.what, what);
    copy_text(record.reason, sizeof record.reason, refusal ? refusal->error.message : "");
    if (newest && is_same(newest, &record))
        record.count += newest->count;
    else
        history->added++;
    history->records[(history->added - 1) % GATEWAY_RECORDS] = record;
}

const struct gateway_record *history_get(const struct history *history, size_t index)
{
    if (index >= GATEWAY_RECORDS || index >= history->added)
        return NULL;
    return &history->records[(history->added - 1 - index) % GATEWAY_RECORDS];
}
