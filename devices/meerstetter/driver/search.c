/* Finding the MeCom devices of a line. */
#include "devices/meerstetter/driver/search.h"

#include "lib/model/search.h"

#include "devices/meerstetter/driver/scheme.h"
#include "lib/bus/transaction.h"

enum {
    ADDRESSES = MECOM_ADDRESS_SILENT - 1,
    /* On most families. It is only a hint: pins can add to it, and others keep it elsewhere. */
    ID_USUAL_ADDRESS = 2051,
};

static sensorhal_status ask_name(struct turn *turn)
{
    char name[2 * MECOM_IDENTIFICATION_SIZE + 1];

    return interface_identify(turn, name, sizeof name);
}

/* Two devices' names may be the same and overlay cleanly on the wire. Their serials cannot. */
static sensorhal_status ask_serial(struct turn *turn)
{
    int32_t serial;

    return interface_read_integer(turn, ID_SERIAL_NUMBER, 1, &serial);
}

/* After one clean answer from everybody. `*address` stays 0 unless there is just one device. */
static sensorhal_status find_only_device(struct search *search, uint32_t *address)
{
    struct turn *const turn = search->turn;
    int32_t hint = 0;
    bool answered = false;
    sensorhal_status status = turn_settle(turn, turn_timeout_ns(turn));

    if (status != SENSORHAL_OK || turn->stray)
        return status;
    if (interface_read_integer(turn, ID_USUAL_ADDRESS, 1, &hint) == SENSORHAL_OK && !turn->stray &&
        hint >= 1 && hint <= ADDRESSES)
        status = search_ping(search, ask_name, (uint32_t)hint, USUAL_TRIES, &answered);
    *address = answered ? (uint32_t)hint : 0;
    return status;
}

/* `known` has been reported already, or is 0. */
static sensorhal_status sweep(struct search *search, uint32_t known, size_t *found)
{
    uint32_t addresses[ADDRESSES];
    bool answered[ADDRESSES];
    size_t count = 0;

    for (uint32_t address = 1; address <= ADDRESSES; address++) {
        if (address != known)
            addresses[count++] = address;
    }

    const sensorhal_status status =
        search_sweep_reporting(search, "MeCom addresses", ask_name, addresses, count, answered);
    for (size_t i = 0; i < count; i++)
        *found += answered[i];
    return status;
}

/*
 * Every device answers address 0. Several garble each other, which shows as much as an answer. But
 * a router may pass nothing to that address, so a full search does not take silence for proof.
 */
sensorhal_status mecom_search(struct search *search)
{
    const bool regardless = search->depth == SEARCH_FULL && search->likely_rate;
    uint32_t only = 0;
    size_t found = 0;
    bool clean = false;

    search_show(search, "MeCom", 0);

    sensorhal_status status =
        search_ping(search, ask_serial, MECOM_ADDRESS_ANY, search->likely_rate ? 2 : 1, &clean);
    if (status != SENSORHAL_OK || !(clean || search->turn->stray || regardless))
        return status;
    if (clean)
        status = find_only_device(search, &only);
    if (status == SENSORHAL_OK && only != 0)
        status = search_report(search, only);
    if (status == SENSORHAL_OK && (only == 0 || search->depth != SEARCH_ONLY))
        status = sweep(search, only, &found);
    /* A device whose own address is 0 has no other. */
    if (status == SENSORHAL_OK && clean && only == 0 && found == 0)
        return search_report(search, MECOM_ADDRESS_ANY);
    return status;
}
