/* Searching a bus for devices, and opening a device whose address is not given. */
#include "lib/base/clock.h"
#include "lib/base/text.h"
#include "lib/bus/bus.h"
#include "lib/bus/connection.h"
#include "lib/device/attempt.h"
#include "lib/device/device.h"
#include "lib/model/search.h"

#include <stdlib.h>
#include <string.h>

/* The usual rate first. No vendor states one for MSP, and MeCom allows 4800 to 1000000. */
static const uint32_t common_rates[] = {
    DEFAULT_BAUD, 115200, 9600, 19200, 38400, 230400, 460800, 921600, 1000000, 4800,
};

/* Some devices listen at two rates at once, and are still only one device. */
struct sighting {
    char address[32];
    char model[32];
    char serial[32];
};

static sensorhal_status note_sighting(struct search *search, sensorhal_device *device, bool *is_new)
{
    struct sighting seen = {0};
    sensorhal_identity identity;

    sensorhal_device_get_identity(device, &identity);
    text_copy(seen.address, sizeof seen.address, identity.address);
    text_copy(seen.model, sizeof seen.model, identity.model);
    text_copy(seen.serial, sizeof seen.serial, identity.serial);
    *is_new = false;
    for (size_t i = 0; i < search->sighting_count; i++) {
        if (memcmp(&search->sightings[i], &seen, sizeof seen) == 0)
            return SENSORHAL_OK;
    }

    struct sighting *const all =
        reallocarray(search->sightings, search->sighting_count + 1, sizeof seen);
    if (!all)
        return FAIL_MEMORY(search->turn->error);
    search->sightings = all;
    all[search->sighting_count++] = seen;
    *is_new = true;
    return SENSORHAL_OK;
}

/* The user's function may talk to the device, so it is called without the bus. */
static sensorhal_status hand_over(struct search *search, sensorhal_device *device, uint32_t baud)
{
    struct turn *const turn = search->turn;
    const bool background = turn->background;

    turn_release(turn);
    search->found(device, baud, search->user);
    turn->background = true;
    turn_take(turn);
    turn->background = background;

    const sensorhal_status status = turn_connect(turn);
    return status == SENSORHAL_OK && baud != 0 ? turn_set_baud(turn, baud) : status;
}

static sensorhal_status report(struct search *search, uint32_t address)
{
    struct turn *const turn = search->turn;
    const uint32_t baud = turn_baud(turn);
    sensorhal_device *device;
    bool is_new = false;

    search->scheme->format(address, search->peer, sizeof search->peer);

    const struct device_setup setup = {.address = search->peer, .poll_ms = DEFAULT_POLL_MS};
    sensorhal_status status = device_create(turn->bus, &setup, &device, turn->error);
    if (status != SENSORHAL_OK)
        return status;
    device->home_baud = device->baud = turn->bus->port.baud;
    sensorhal_device_set_lazy(device, search->depth == SEARCH_ONLY);
    turn->first_tries = USUAL_TRIES;
    turn->first_patience_ns = 0;
    device_address_turn(device, turn);
    status = device_attempt(device, turn, NULL, NULL);
    turn_address(turn, 0, NULL);
    /* One device that will not say what it is must not hide the others. */
    if (status != SENSORHAL_E_PORT && status != SENSORHAL_E_CANCELLED &&
        status != SENSORHAL_E_SYSTEM)
        status = note_sighting(search, device, &is_new);
    if (status == SENSORHAL_OK && is_new)
        status = hand_over(search, device, baud);
    sensorhal_device_close(device);
    return status;
}

static bool is_first_of_scheme(size_t index)
{
    size_t first = 0;

    while (drivers[first]->scheme != drivers[index]->scheme)
        first++;
    return first == index;
}

static sensorhal_status search_at_present_rate(struct search *search)
{
    sensorhal_status status = SENSORHAL_OK;

    for (size_t i = 0; drivers[i] && status == SENSORHAL_OK; i++) {
        search->scheme = drivers[i]->scheme;
        if (is_first_of_scheme(i) && search->scheme->search &&
            bus_carries(search->turn->bus, search->scheme))
            status = search->scheme->search(search);
    }
    return status;
}

static sensorhal_status check_quiet(struct turn *turn)
{
    for (int i = 0; i < USUAL_TRIES; i++) {
        const sensorhal_status status = turn_settle(turn, MILLISECONDS(20));

        if (status != SENSORHAL_OK || !turn->bus->unsettled)
            return status;
    }
    return search_babble(turn);
}

static sensorhal_status search_rates(struct search *search)
{
    struct turn *const turn = search->turn;
    const sensorhal_bus *const bus = turn->bus;
    const bool one_rate = bus->baud_given || turn_baud(turn) == 0 || search->depth == SEARCH_ONLY;
    sensorhal_status status = SENSORHAL_OK;

    for (size_t i = 0; i < (one_rate ? 1 : COUNT_OF(common_rates)) && status == SENSORHAL_OK; i++) {
        search->likely_rate = i == 0 || (search->depth == SEARCH_FULL && !search->sighting_count);
        status = turn_set_baud(turn, one_rate ? bus->base_baud : common_rates[i]);
        if (status == SENSORHAL_OK)
            status = search_at_present_rate(search);
        else if (status == SENSORHAL_E_UNSUPPORTED)
            status = SENSORHAL_OK;
    }
    return status;
}

static sensorhal_status run_search(sensorhal_bus *bus, struct search search, sensorhal_error *error)
{
    struct turn turn;

    turn_init(&turn, bus, PRIORITY_READ, error);
    turn.expects_silence = true;
    search.turn = &turn;
    search.report = report;

    sensorhal_status status = turn_take(&turn);
    if (status != SENSORHAL_OK)
        return status;

    const int64_t start_ns = now_ns();
    status = turn_connect(&turn);
    if (status == SENSORHAL_OK)
        status = check_quiet(&turn);
    if (status == SENSORHAL_OK)
        status = search_rates(&search);
    /* Most addresses are silent on any line. Only if all are may the port have gone dead. */
    if (search.sighting_count == 0)
        bus->unanswered_since_ns = shorter(bus->unanswered_since_ns, start_ns);
    turn_release(&turn);
    free(search.sightings);
    return status;
}

sensorhal_status sensorhal_bus_probe(sensorhal_bus *bus, uint32_t flags, sensorhal_found_fn found,
                                     sensorhal_progress_fn progress, void *user,
                                     sensorhal_error *error)
{
    const struct search search = {
        .depth = flags & SENSORHAL_PROBE_FULL ? SEARCH_FULL : SEARCH_USUAL,
        .found = found,
        .progress = progress,
        .user = user,
    };

    return run_search(bus, search, error);
}

struct census {
    size_t count;
    char address[32];
    char list[700];
};

/* A module that has at most its own temperature is not what anybody means by "the device". */
static bool is_bridge(sensorhal_device *device)
{
    sensorhal_point first = 0;
    const size_t count = sensorhal_device_list_points(device, NULL, &first, 1);

    return count == 0 || (count == 1 && first == SENSORHAL_MEASUREMENT(BOARD_CHANNEL, 0));
}

static void count_device(sensorhal_device *device, uint32_t baud, void *user)
{
    struct census *const census = user;
    sensorhal_identity identity;

    (void)baud;
    sensorhal_device_get_identity(device, &identity);
    if (identity.model[0] != '\0' && is_bridge(device))
        return;
    text_copy(census->address, sizeof census->address, identity.address);
    text_append(census->list, sizeof census->list, "%s%s (%s)", census->count++ ? ", " : "",
                identity.address, identity.model[0] ? identity.model : "unknown");
}

static sensorhal_status find_only_address(sensorhal_bus *bus, struct census *census,
                                          sensorhal_error *error)
{
    const struct search search = {.depth = SEARCH_ONLY, .found = count_device, .user = census};
    const sensorhal_status status = run_search(bus, search, error);

    if (status != SENSORHAL_OK || census->count == 1)
        return status;
    if (census->count > 1)
        return FAIL(error, SENSORHAL_E_AMBIGUOUS,
                    "%s has several devices; choose one by its address: %s", bus->port_text,
                    census->list);
    error_set(error, SENSORHAL_E_NO_ANSWER, "%s: no answer from any device", bus->port_text);
    if (sensorhal_bus_baud(bus) != 0)
        error_append(error, " at %u baud", (unsigned)sensorhal_bus_baud(bus));
    error_append(error, "; run \"sensorhal probe %s\"", bus->port_text);
    return SENSORHAL_E_NO_ANSWER;
}

sensorhal_status sensorhal_device_declare(sensorhal_bus *bus, const char *address,
                                          sensorhal_device **device, sensorhal_error *error)
{
    struct census census = {0};
    const struct device_setup setup = {.address = address ? address : census.address,
                                       .poll_ms = DEFAULT_POLL_MS};
    const sensorhal_status status = address ? SENSORHAL_OK : find_only_address(bus, &census, error);

    *device = NULL;
    return status == SENSORHAL_OK ? device_create(bus, &setup, device, error) : status;
}

sensorhal_status sensorhal_device_open(sensorhal_bus *bus, const char *address,
                                       sensorhal_device **device, sensorhal_error *error)
{
    sensorhal_status status = sensorhal_device_declare(bus, address, device, error);

    if (status == SENSORHAL_OK)
        status = sensorhal_device_connect(*device, error);
    if (status != SENSORHAL_OK) {
        sensorhal_device_close(*device);
        *device = NULL;
    }
    return status;
}

sensorhal_status sensorhal_open(const char *port, const char *address, sensorhal_device **device,
                                sensorhal_error *error)
{
    sensorhal_bus *bus;
    sensorhal_status status = sensorhal_bus_open(port, &bus, error);

    *device = NULL;
    if (status == SENSORHAL_OK)
        status = sensorhal_device_open(bus, address, device, error);
    if (status == SENSORHAL_OK)
        (*device)->owns_bus = true;
    else
        sensorhal_bus_close(bus);
    return status;
}
