/* Pinging the addresses of a line. */
#include "lib/model/search.h"

#include "lib/base/clock.h"
#include "lib/base/text.h"
#include "lib/bus/connection.h"
#include "lib/bus/notice.h"

#include <string.h>

/* Enough for a USB adapter that holds an answer for 16 ms. */
#define SWEEP_PATIENCE_NS MILLISECONDS(19)

/* This many pings in a row that meet only stray bytes are not late answers. */
enum { BABBLED_MAX = 12 };

sensorhal_status search_babble(struct turn *turn)
{
    turn_address(turn, 0, NULL);
    return TURN_FAIL(
        turn, SENSORHAL_E_NO_ANSWER,
        "the line never falls silent; check its wiring and bias, and that no other "
        "host is on it%s",
        turn->bus->port.transport->may_queue
            ? "; a gateway's service port cannot be searched, so name the address there"
            : "");
}

void search_show(const struct search *search, const char *step, double done)
{
    char text[96];

    if (!search->progress)
        return;
    text_copy(text, sizeof text, step);
    if (turn_baud(search->turn) != 0)
        text_append(text, sizeof text, " at %u baud", (unsigned)turn_baud(search->turn));
    search->progress(text, done, search->user);
}

static sensorhal_status ping_within(struct search *search, ping_fn *ping, uint32_t address,
                                    unsigned tries, int64_t patience_ns, bool *answered)
{
    struct turn *const turn = search->turn;

    search->scheme->format(address, search->peer, sizeof search->peer);
    turn_address(turn, address, search->peer);
    turn->first_tries = tries;
    turn->first_patience_ns = patience_ns;
    turn->expects_silence = patience_ns != 0; /* A sweep's silence is no sign of a hung port. */

    const sensorhal_status status = ping(turn);
    *answered = turn->heard;
    search->babbled = turn->stray && !turn->heard ? search->babbled + 1 : 0;
    if (search->babbled >= BABBLED_MAX && status != SENSORHAL_E_CANCELLED)
        return search_babble(turn);
    return status == SENSORHAL_E_PORT || status == SENSORHAL_E_CANCELLED ? status : SENSORHAL_OK;
}

sensorhal_status search_ping(struct search *search, ping_fn *ping, uint32_t address, unsigned tries,
                             bool *answered)
{
    return ping_within(search, ping, address, tries, 0, answered);
}

struct sweep {
    struct search *search;
    ping_fn *ping;
    const uint32_t *addresses;
    bool *answered;
    bool reports;
    size_t settled;  /* The addresses before this one have had the whole timeout. */
    size_t reported; /* And those before this one have been reported, if they answered. */
};

/* After stray bytes during the ping at `last`. */
static sensorhal_status ask_again(struct sweep *sweep, size_t last)
{
    /* An answer that is late by up to the timeout is for one of this many earlier addresses. */
    const size_t reach = (size_t)(turn_timeout_ns(sweep->search->turn) / SWEEP_PATIENCE_NS) + 1;
    sensorhal_status status = SENSORHAL_OK;

    if (last > sweep->settled + reach)
        sweep->settled = last - reach;
    for (; sweep->settled <= last && status == SENSORHAL_OK; sweep->settled++) {
        const size_t i = sweep->settled;

        if (!sweep->answered[i])
            status = search_ping(sweep->search, sweep->ping, sweep->addresses[i], 1,
                                 &sweep->answered[i]);
    }
    return status;
}

/* A quick answer to the last ping has cut the wait for slow devices short. A silent one waits. */
static sensorhal_status await_stragglers(struct sweep *sweep, size_t count)
{
    size_t end = count;

    while (end > sweep->settled && sweep->answered[end - 1])
        end--;
    if (end == count || end == sweep->settled)
        return SENSORHAL_OK;

    const sensorhal_status status = search_ping(
        sweep->search, sweep->ping, sweep->addresses[end - 1], 1, &sweep->answered[end - 1]);
    return status == SENSORHAL_OK && sweep->search->turn->stray ? ask_again(sweep, end - 1)
                                                                : status;
}

/* Opening a device would drown a late answer, so the stragglers are waited for first. */
static sensorhal_status conclude(struct sweep *sweep, size_t count)
{
    sensorhal_status status = await_stragglers(sweep, count);

    sweep->settled = count;
    for (; sweep->reports && sweep->reported < count && status == SENSORHAL_OK; sweep->reported++) {
        if (sweep->answered[sweep->reported])
            status = search_report(sweep->search, sweep->addresses[sweep->reported]);
    }
    return status;
}

static sensorhal_status run_sweep(struct sweep sweep, const char *step, size_t count)
{
    struct search *const search = sweep.search;
    bool *const answered = sweep.answered;
    sensorhal_status status = SENSORHAL_OK;

    /* Who has only left the address out does not expect to wait. */
    if (search->depth == SEARCH_ONLY && (int64_t)count * SWEEP_PATIENCE_NS > SECONDS(2))
        bus_notice(search->turn->bus,
                   "no address was given, so all %s are tried, which takes several seconds; "
                   "give one (with -a, for a command) to skip that",
                   step);
    memset(answered, 0, count * sizeof *answered);
    for (size_t i = 0; i < count && status == SENSORHAL_OK; i++) {
        /* The last has the whole timeout, in which any slow answer comes. */
        const int64_t patience_ns = i + 1 == count ? 0 : SWEEP_PATIENCE_NS;

        search_show(search, step, (double)i / (double)count);
        status = ping_within(search, sweep.ping, sweep.addresses[i], 1, patience_ns, &answered[i]);
        if (status == SENSORHAL_OK && search->turn->stray)
            status = ask_again(&sweep, i);
        /* Where `settled` has passed it, a slow device may just have been found. */
        if (status == SENSORHAL_OK && sweep.reports && (answered[i] || sweep.settled > i))
            status = conclude(&sweep, i + 1);
    }
    return status == SENSORHAL_OK ? conclude(&sweep, count) : status;
}

sensorhal_status search_sweep(struct search *search, const char *step, ping_fn *ping,
                              const uint32_t *addresses, size_t count, bool *answered)
{
    return run_sweep((struct sweep){search, ping, addresses, answered, .reports = false}, step,
                     count);
}

sensorhal_status search_sweep_reporting(struct search *search, const char *step, ping_fn *ping,
                                        const uint32_t *addresses, size_t count, bool *answered)
{
    return run_sweep((struct sweep){search, ping, addresses, answered, .reports = true}, step,
                     count);
}

sensorhal_status search_report(struct search *search, uint32_t address)
{
    return search->report(search, address);
}
