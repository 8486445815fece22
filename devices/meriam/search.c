/* Finding the Meriam modules of a line. MSP has no address that everybody answers. */
#include "lib/search.h"

#include "devices/meriam/meriam.h"
#include "lib/text.h"

#include <string.h>

enum {
    USUAL_STACK = 0x28, /* Both a stack's network address and its communication module's. */
    USUAL_PRESSURE = 0x40,
    USUAL_ELECTRIC = 0x41,
    USUAL_REPOSITORY = 0x20,
    EXAMPLE_MODULE = 0x2A, /* Where the guide's one captured exchange has it. */
    NEIGHBOURS = 3,        /* Stacks on one line tend to be numbered in a row. */
    ADDRESSES = 256,
};

/* First hops: bare modules, and the communication modules of stacks. */
struct hops {
    bool wanted[ADDRESSES];
    bool tried[ADDRESSES];
};

static sensorhal_status ask_summary(struct turn *turn)
{
    struct msp_summary summary;

    return msp_read_summary(turn, &summary);
}

static uint32_t behind(uint8_t network, uint8_t module)
{
    return msp_extended((struct msp_node){network, MSP_WILDCARD, module});
}

static sensorhal_status sweep_and_report(struct search *search, const char *step,
                                         const uint32_t *addresses, size_t count, bool *answered)
{
    sensorhal_status status = search_sweep(search, step, ask_summary, addresses, count, answered);

    for (size_t i = 0; i < count && status == SENSORHAL_OK; i++) {
        if (answered[i])
            status = search_report(search, addresses[i]);
    }
    return status;
}

/* `own` is the communication module's address in the stack, under which it is not listed again. */
static sensorhal_status search_stack(struct search *search, uint8_t network, uint8_t own)
{
    static const uint8_t usual[] = {USUAL_PRESSURE, USUAL_ELECTRIC, EXAMPLE_MODULE,
                                    USUAL_REPOSITORY};
    uint32_t addresses[ADDRESSES];
    bool answered[ADDRESSES];
    size_t count = 0;

    for (size_t i = 0; i < COUNT_OF(usual); i++)
        addresses[i] = behind(network, usual[i] == own ? USUAL_STACK : usual[i]);

    const sensorhal_status status =
        sweep_and_report(search, "MSP modules", addresses, COUNT_OF(usual), answered);
    /* A stack is there to measure, so the search goes on until it has found what does. */
    if (status != SENSORHAL_OK ||
        (search->depth != SEARCH_FULL && (answered[0] || answered[1] || answered[2])))
        return status;
    for (int module = MODULE_FIRST; module <= MODULE_LAST; module++) {
        if (module != own && !memchr(usual, module, sizeof usual))
            addresses[count++] = behind(network, (uint8_t)module);
    }
    return sweep_and_report(search, "MSP modules", addresses, count, answered);
}

static void want_neighbours(struct hops *hops, int hop)
{
    for (int next = hop + 1; next <= hop + NEIGHBOURS && next < ADDRESSES; next++)
        hops->wanted[next] = true;
}

static sensorhal_status explore(struct search *search, struct hops *hops, uint8_t hop)
{
    struct msp_summary summary = {0};
    bool answered = false;
    sensorhal_status status = search_report(search, msp_direct(hop));

    if (status == SENSORHAL_OK)
        status = search_ping(search, ask_summary, msp_direct(hop), USUAL_TRIES, &answered);
    if (status != SENSORHAL_OK || !answered)
        return status;
    if (msp_read_summary(search->turn, &summary) != SENSORHAL_OK ||
        summary.module_class != CLASS_COMMUNICATION)
        return SENSORHAL_OK;
    want_neighbours(hops, hop);
    return search_stack(search, hop, summary.node.module);
}

/*
 * The guide says that a stack is reached from outside by extended addresses. Whether its
 * communication module also answers a direct one is not said, so silence there proves nothing.
 */
static sensorhal_status knock_on_stack(struct search *search, struct hops *hops, uint8_t network,
                                       bool *answered)
{
    const uint32_t addresses[] = {behind(network, USUAL_PRESSURE), behind(network, USUAL_STACK)};
    bool each[COUNT_OF(addresses)] = {false};
    sensorhal_status status = search_sweep(search, "MSP stacks", ask_summary, addresses,
                                           search->likely_rate ? 2 : 1, each);

    *answered = each[0] || each[1];
    if (status != SENSORHAL_OK || !*answered)
        return status;
    want_neighbours(hops, network);
    if (each[1])
        status = search_report(search, addresses[1]);
    return status == SENSORHAL_OK ? search_stack(search, network, USUAL_STACK) : status;
}

/* Tries the hops that are wanted and not yet tried. `*found` is set if any answers. */
static sensorhal_status try_hops(struct search *search, struct hops *hops, bool *any, bool *found)
{
    uint32_t addresses[ADDRESSES];
    bool answered[ADDRESSES];
    size_t count = 0;

    for (int hop = 1; hop < ADDRESSES; hop++) {
        if (hops->wanted[hop] && !hops->tried[hop])
            addresses[count++] = msp_direct((uint8_t)hop);
        hops->tried[hop] = hops->wanted[hop];
    }
    *any = count > 0;

    sensorhal_status status =
        search_sweep(search, "MSP addresses", ask_summary, addresses, count, answered);
    for (size_t i = 0; i < count && status == SENSORHAL_OK; i++) {
        if (answered[i])
            status = explore(search, hops, (uint8_t)addresses[i]);
        else if (addresses[i] == msp_direct(USUAL_STACK))
            status = knock_on_stack(search, hops, USUAL_STACK, &answered[i]);
        *found |= answered[i];
    }
    return status;
}

static sensorhal_status try_until_none_wanted(struct search *search, struct hops *hops, bool *found)
{
    sensorhal_status status = SENSORHAL_OK;

    for (bool any = true; any && status == SENSORHAL_OK;)
        status = try_hops(search, hops, &any, found);
    return status;
}

sensorhal_status meriam_search(struct search *search)
{
    struct hops hops = {
        .wanted = {[USUAL_STACK] = true, [USUAL_PRESSURE] = true, [USUAL_ELECTRIC] = true}};
    bool found = false;

    if (search->likely_rate)
        want_neighbours(&hops, USUAL_STACK);

    const sensorhal_status status = try_until_none_wanted(search, &hops, &found);
    if (status != SENSORHAL_OK || search->depth != SEARCH_FULL || !(found || search->likely_rate))
        return status;
    memset(hops.wanted, true, sizeof hops.wanted);
    return try_until_none_wanted(search, &hops, &found);
}
