/* Telling a new action from one that a PLC holds in its register, and so writes on every scan. */
#include "tools/gateway/modbus/repeats.h"

#include "tools/common/clock.h"
#include "tools/common/text.h"

#include <stdlib.h>
#include <string.h>

enum { LAPSE_S = 5 };

struct last_action {
    struct last_action *next;
    char host[ENDPOINT_HOST_SIZE];
    uint64_t connection;
    bool has_gone;
    int channel;
    unsigned action;
    bool done; /* Since the client began to hold it. */
    int64_t ended_ns;
};

static bool has_lapsed(const struct last_action *last, int64_t at_ns)
{
    return at_ns - last->ended_ns >= LAPSE_S * NS_PER_S;
}

static bool is_continued_by(const struct last_action *last, struct writer writer)
{
    return last->has_gone && strcmp(last->host, writer.host) == 0;
}

/* Returns the connection's own, or else the latest that it continues, or NULL. */
static struct last_action *find(const struct repeats *repeats, int channel, struct writer writer)
{
    struct last_action *latest = NULL;

    for (struct last_action *last = repeats->first; last; last = last->next) {
        if (last->channel != channel || has_lapsed(last, writer.arrived_ns))
            continue;
        if (last->connection == writer.connection)
            return last;
        if (is_continued_by(last, writer) && (!latest || last->ended_ns > latest->ended_ns))
            latest = last;
    }
    return latest;
}

bool repeats_has(const struct repeats *repeats, const struct write *write, struct writer writer)
{
    const struct last_action *const last = find(repeats, write->channel, writer);

    return last && last->action == write->action && last->done;
}

/* Another client's write may have waited for its whole deadline, and is judged by its arrival. */
static void drop_lapsed(struct repeats *repeats, int64_t arrived_ns)
{
    for (struct last_action **place = &repeats->first; *place;) {
        struct last_action *const last = *place;

        if (has_lapsed(last, arrived_ns - SENSORHAL_CHANGE_DEADLINE_MS * NS_PER_MS)) {
            *place = last->next;
            free(last);
        } else {
            place = &last->next;
        }
    }
}

static struct last_action *add(struct repeats *repeats, int channel, const char *host)
{
    struct last_action *const last = calloc(1, sizeof *last);

    if (last) {
        copy_text(last->host, sizeof last->host, host);
        last->channel = channel;
        last->next = repeats->first;
        repeats->first = last;
    }
    return last;
}

void repeats_note(struct repeats *repeats, const struct write *write, struct writer writer,
                  bool done)
{
    drop_lapsed(repeats, writer.arrived_ns);

    struct last_action *last = find(repeats, write->channel, writer);
    if (!last)
        last = add(repeats, write->channel, writer.host);
    if (!last)
        return;
    last->done = done || (last->done && last->action == write->action);
    last->action = write->action;
    last->connection = writer.connection;
    last->has_gone = writer.has_gone;
    last->ended_ns = steady_ns();
}

/* Otherwise a device that is slow to restart would be reset again as soon as it is back. */
void repeats_note_delay(struct repeats *repeats, struct writer writer)
{
    for (struct last_action *last = repeats->first; last; last = last->next) {
        if (last->action == SENSORHAL_RESET && !has_lapsed(last, writer.arrived_ns) &&
            strcmp(last->host, writer.host) == 0)
            last->ended_ns = steady_ns();
    }
}

void repeats_note_closed(struct repeats *repeats, uint64_t connection)
{
    for (struct last_action *last = repeats->first; last; last = last->next)
        last->has_gone |= last->connection == connection;
}

void repeats_clear(struct repeats *repeats)
{
    while (repeats->first) {
        struct last_action *const last = repeats->first;

        repeats->first = last->next;
        free(last);
    }
}
