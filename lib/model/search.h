/* What a scheme searches a line with. Its turn has the bus, at the rate that is being tried. */
#ifndef LIB_MODEL_SEARCH_H
#define LIB_MODEL_SEARCH_H

#include "lib/model/driver.h"

enum search_depth {
    SEARCH_ONLY,  /* It is enough to find the one device there is, or else several. */
    SEARCH_USUAL, /* All devices at the addresses that are in common use. */
    SEARCH_FULL,
};

struct search {
    struct turn *turn;
    const struct scheme *scheme;
    enum search_depth depth;
    /* The rate is the first, or a full search has yet to find anything. Slow steps are worth it. */
    bool likely_rate;

    /* The library's own. */
    sensorhal_status (*report)(struct search *search, uint32_t address);
    sensorhal_found_fn found;
    sensorhal_progress_fn progress;
    void *user;
    struct sighting *sightings;
    size_t sighting_count;
    unsigned babbled;
    char peer[32];
};

/* A short request that only reads, to the turn's address. */
typedef sensorhal_status ping_fn(struct turn *turn);

/*
 * Pings one address with the bus's whole timeout. Any answer counts, even a refusal. Afterwards
 * `search->turn->stray` tells whether something else was heard.
 */
sensorhal_status search_ping(struct search *search, ping_fn *ping, uint32_t address, unsigned tries,
                             bool *answered);

/*
 * Pings many addresses with little patience, and asks again where a late answer may have come from.
 * So it finds every device that answers within the bus's timeout. `step` names the work for the
 * user.
 */
sensorhal_status search_sweep(struct search *search, const char *step, ping_fn *ping,
                              const uint32_t *addresses, size_t count, bool *answered);

/* The same, and reports each device as soon as it has answered. */
sensorhal_status search_sweep_reporting(struct search *search, const char *step, ping_fn *ping,
                                        const uint32_t *addresses, size_t count, bool *answered);

/* Opens the device at an address that has answered, and passes it to the user. */
sensorhal_status search_report(struct search *search, uint32_t address);

/* Fails for a line on which every address would look as if something had answered. */
sensorhal_status search_babble(struct turn *turn);

/* Tells the user what is being tried. The rate is added to `step`. */
void search_show(const struct search *search, const char *step, double done);

#endif
