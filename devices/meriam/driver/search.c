/* Finding the Meriam modules of a line. MSP has no address that everybody answers. */
#include "devices/meriam/driver/search.h"

#include "lib/model/search.h"

#include "devices/meriam/driver/meriam.h"
#include "lib/base/text.h"
#include "lib/bus/connection.h"

#include <string.h>

enum {
    USUAL_STACK = 0x28, /* Both a stack's network address and its communication module's. */
    USUAL_PRESSURE = 0x40,
    USUAL_ELECTRIC = 0x41,
    USUAL_REPOSITORY = 0x20,
    EXAMPLE_MODULE = 0x2A, /* Where the guide's one captured transaction has it. */
    NEIGHBOURS = 3,        /* Stacks on one line tend to be numbered in a row. */
    ADDRESSES = 256,
};

/* What is known of a first hop: a bare module, or the communication module of a stack. */
enum hop_state { UNWANTED, WANTED, ASKED_DIRECTLY, ASKED_BOTH_WAYS, FOUND };

struct hops {
    enum hop_state states[ADDRESSES];
    bool tries_stacks; /* Whether every silent one is worth an extended address too. */
    bool found;
};

static sensorhal_status ask_summary(struct turn *turn)
{
    sensorhal_msp_summary summary;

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

static void want(struct hops *hops, int first, int last)
{
    for (int hop = first; hop <= last && hop < ADDRESSES; hop++) {
        if (hops->states[hop] == UNWANTED)
            hops->states[hop] = WANTED;
    }
}

static sensorhal_status explore(struct search *search, struct hops *hops, uint8_t hop)
{
    sensorhal_msp_summary summary = {0};
    bool answered = false;
    sensorhal_status status = search_report(search, msp_direct(hop));

    if (status == SENSORHAL_OK)
        status = search_ping(search, ask_summary, msp_direct(hop), USUAL_TRIES, &answered);
    if (status != SENSORHAL_OK || !answered)
        return status;
    if (msp_read_summary(search->turn, &summary) != SENSORHAL_OK ||
        summary.module_class != SENSORHAL_MSP_CLASS_COMMUNICATION)
        return SENSORHAL_OK;
    want(hops, hop + 1, hop + NEIGHBOURS);
    return search_stack(search, hop, summary.module_address);
}

static sensorhal_status explore_from_outside(struct search *search, struct hops *hops,
                                             uint8_t network)
{
    const uint32_t own = behind(network, USUAL_STACK);
    bool answered = false;
    const sensorhal_status status = sweep_and_report(search, "MSP modules", &own, 1, &answered);

    hops->tries_stacks = true;
    want(hops, network + 1, network + NEIGHBOURS);
    return status == SENSORHAL_OK ? search_stack(search, network, USUAL_STACK) : status;
}

/*
 * Lists what is left to ask, direct addresses first, and returns how many there are.
 *
 * The guide says that a stack is reached from outside by extended addresses. Whether its
 * communication module also answers a direct one is not said, so silence there proves nothing.
 */
static size_t take_addresses(const struct search *search, struct hops *hops, uint32_t *addresses)
{
    size_t count = 0;

    for (int hop = 1; hop < ADDRESSES; hop++) {
        if (hops->states[hop] == WANTED) {
            hops->states[hop] = ASKED_DIRECTLY;
            addresses[count++] = msp_direct((uint8_t)hop);
        }
    }
    for (int hop = 1; hop < ADDRESSES && turn_wiring(search->turn) == WIRING_LINE; hop++) {
        if (hops->states[hop] != ASKED_DIRECTLY || !(hops->tries_stacks || hop == USUAL_STACK))
            continue;
        hops->states[hop] = ASKED_BOTH_WAYS;
        addresses[count++] = behind((uint8_t)hop, USUAL_PRESSURE);
        if (hop == USUAL_STACK)
            addresses[count++] = behind(USUAL_STACK, USUAL_STACK);
    }
    return count;
}

static sensorhal_status follow_answer(struct search *search, struct hops *hops, uint32_t address)
{
    struct msp_node node;
    const bool extended = msp_unpack_address(address, &node);
    const uint8_t hop = extended ? node.network : node.module;

    if (hops->states[hop] == FOUND)
        return SENSORHAL_OK;
    hops->states[hop] = FOUND;
    hops->found = true;
    return extended ? explore_from_outside(search, hops, hop) : explore(search, hops, hop);
}

/* Each sweep ends in a wait for slow modules, so both kinds of address share one. */
static sensorhal_status try_hops(struct search *search, struct hops *hops)
{
    uint32_t addresses[2 * ADDRESSES];
    bool answered[2 * ADDRESSES];
    sensorhal_status status = SENSORHAL_OK;

    for (size_t count = 1; count > 0 && status == SENSORHAL_OK;) {
        count = take_addresses(search, hops, addresses);
        status = search_sweep(search, "MSP addresses", ask_summary, addresses, count, answered);
        for (size_t i = 0; i < count && status == SENSORHAL_OK; i++) {
            if (answered[i])
                status = follow_answer(search, hops, addresses[i]);
        }
    }
    return status;
}

/* On I2C nothing but an M330's own address is tried: to a memory chip, a request is a write. */
static sensorhal_status search_chips(struct search *search)
{
    const bool alone = turn_wiring(search->turn) == WIRING_ONE_CHIP;
    struct hops hops = {0};

    want(&hops, USUAL_PRESSURE, alone ? USUAL_ELECTRIC : USUAL_PRESSURE);
    if (alone && search->depth == SEARCH_FULL)
        want(&hops, MODULE_FIRST, MODULE_LAST);
    return try_hops(search, &hops);
}

sensorhal_status meriam_search(struct search *search)
{
    struct hops hops = {0};

    if (turn_wiring(search->turn) != WIRING_LINE)
        return search_chips(search);
    want(&hops, USUAL_STACK, USUAL_STACK + NEIGHBOURS);
    want(&hops, USUAL_PRESSURE, USUAL_ELECTRIC);

    const sensorhal_status status = try_hops(search, &hops);
    if (status != SENSORHAL_OK || search->depth != SEARCH_FULL ||
        !(hops.found || search->likely_rate))
        return status;
    want(&hops, 1, ADDRESSES - 1);
    hops.tries_stacks = true;
    return try_hops(search, &hops);
}
