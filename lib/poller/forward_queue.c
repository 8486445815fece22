/* Other programs' frames that wait for a line's thread. */
#include "lib/poller/forward_queue.h"

#include "lib/base/clock.h"

#include <stdlib.h>

enum { WAITING_MAX = 256 };

/* A stop for an unknown address may meet silence, so it does not hold up one for a known device. */
static int rank(const struct forwarding *forwarding)
{
    return forwarding_is_urgent(forwarding) ? 1 + forwarding->reaches_polled : 0;
}

/* Only those ahead of it count, so that no flood of other frames keeps a stop out. */
sensorhal_status forward_queue_add(struct forward_queue *queue, struct forwarding *forwarding,
                                   sensorhal_error *error)
{
    struct forwarding **place = &queue->first;
    size_t ahead = 0;

    for (; *place && rank(*place) >= rank(forwarding); ahead++)
        place = &(*place)->next;
    if (ahead >= WAITING_MAX)
        return FAIL(error, SENSORHAL_E_BUSY, "too many frames are waiting for the line");
    forwarding->next = *place;
    *place = forwarding;
    return SENSORHAL_OK;
}

struct forwarding *forward_queue_first_due(const struct forward_queue *queue, int64_t now,
                                           int64_t *next_ns)
{
    for (struct forwarding *each = queue->first; each; each = each->next) {
        if (each->retry_ns <= now)
            return each;
        *next_ns = shorter(*next_ns, each->retry_ns);
    }
    return NULL;
}

void forward_queue_drop(struct forward_queue *queue, struct forwarding *forwarding)
{
    struct forwarding **place = &queue->first;

    while (*place != forwarding)
        place = &(*place)->next;
    *place = forwarding->next;
    free(forwarding);
}

/* One that is under way may be the sender's last, whose `done` is being called just now. */
bool forward_queue_withdraw(struct forward_queue *queue, const void *user)
{
    for (struct forwarding *each = queue->first; each; each = each->next) {
        if (each->user != user || forwarding_is_stop(each))
            continue;
        permit_withdraw(&each->permit);
        if (!each->under_way) {
            forward_queue_drop(queue, each);
            return true;
        }
    }
    return false;
}
