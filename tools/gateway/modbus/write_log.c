/* What came of a write, for the log, the history and the counters. */
#include "tools/gateway/modbus/write_log.h"

/* Returns whether the present write has been with the poller to be sent. */
static bool may_have_gone_out(const struct queued_write *write)
{
    return atomic_load(&write->reported) && !write->progress.checking;
}

void write_log(const struct queued_write *write)
{
    struct modbus_context *const context = write->queue->context;
    const struct refusal *const refusal = write->refusal.exception != 0 ? &write->refusal : NULL;
    const bool has_begun = !write->progress.checking && write->progress.begun > 1;
    const char *const what =
        !refusal || may_have_gone_out(write) || has_begun ? write->decoded.what : write->plan.what;

    history_add(&context->histories[GATEWAY_WRITES], write->client, &write->request, what, refusal);
    if (refusal)
        context->counters.writes_failed++;
    else
        context->counters.writes_done++;

    /* What may have reached a device is never left out. The line's speed limits that. */
    if (!refusal)
        log_state(context->log, write->subject, "%s: %s: %s", write->client, what,
                  write->mark.is_set ? "done" : "held, so not sent again");
    else if (may_have_gone_out(write))
        log_state(context->log, write->subject, "%s: %s: %s, exception %02X: %s", write->client,
                  what,
                  refusal->error.status == SENSORHAL_E_UNCONFIRMED ? "unconfirmed" : "refused",
                  refusal->exception, refusal->error.message);
    else
        log_event(context->log, "%s: %s: refused, exception %02X: %s", write->client, what,
                  refusal->exception, refusal->error.message);
}
