/* The wire between a host and the simulated devices: frames, collisions, and what takes time. */
#include "tools/sim/line/wire.h"

#include "tools/sim/mecom/commands.h"
#include "tools/sim/mecom/mecom.h"
#include "tools/sim/meriam/commands.h"
#include "tools/sim/meriam/meriam.h"
#include "tools/sim/model/random.h"

#include <stdlib.h>
#include <string.h>

#define MSP_PAUSE (5 * NS_PER_MS)
#define BABBLE_PERIOD (2 * NS_PER_MS)

enum { BITS_PER_BYTE = 10, BABBLE_MAX = 1024 };

/* An answer, until it is known whether another device talks over it. */
struct utterance {
    struct sim_answer answer;
    struct strike strike;
};

void wire_init(struct wire *wire, uint32_t baud, uint64_t seed, bool fast)
{
    memset(wire, 0, sizeof *wire);
    wire->baud = wire->rack.baud = baud;
    wire->fast = fast;
    wire->random = sim_random(&seed);
    wire->rack.random = sim_random(&seed);
    wire->faults.random = sim_random(&seed);
}

void wire_destroy(struct wire *wire)
{
    wire_clear(wire);
    rack_clear(&wire->rack);
    free(wire->can);
}

bool wire_make_can(struct wire *wire, uint32_t bitrate, enum sim_adapter_kind adapter)
{
    wire->rack.bitrate = bitrate;
    wire->can = sim_can_create(&wire->rack, &wire->faults, &wire->bursts, wire->fast);
    if (wire->can)
        wire->can->adapter.kind = adapter;
    return wire->can != NULL;
}

static int64_t true_time(const struct wire *wire, size_t size)
{
    return (int64_t)size * BITS_PER_BYTE * NS_PER_S / wire->baud;
}

static int64_t time_of(const struct wire *wire, size_t size)
{
    return wire->fast ? 0 : true_time(wire, size);
}

int64_t wire_run(struct wire *wire, int64_t now)
{
    if (!wire->can)
        return SIM_NEVER;
    sim_can_run(wire->can, now, now);
    return sim_can_due(wire->can);
}

int64_t wire_due(const struct wire *wire)
{
    return wire->bursts.first ? wire->bursts.first->due : SIM_NEVER;
}

struct burst *wire_take(struct wire *wire, int64_t now)
{
    struct burst *const burst = bursts_take(&wire->bursts);

    if (burst->ends_msp_answer)
        wire->msp_ready = now + MSP_PAUSE;
    return burst;
}

void wire_clear(struct wire *wire)
{
    while (wire->bursts.first)
        free(wire_take(wire, 0));
    wire->heard_size = 0;
    wire->host_done = wire->devices_done = 0;
    if (wire->can)
        sim_can_clear(wire->can);
}

void wire_babble(struct wire *wire, int64_t now)
{
    uint8_t noise[BABBLE_MAX];

    if (!wire->babble || wire->bursts.first)
        return;

    const size_t size = (size_t)sim_sooner(1 + BABBLE_PERIOD / true_time(wire, 1), BABBLE_MAX);
    sim_random_fill(&wire->random, noise, size);
    bursts_add(&wire->bursts, noise, size, now + true_time(wire, size), false);
}

static void send_from(struct wire *wire, const uint8_t *bytes, size_t size, int64_t start,
                      bool ends_msp)
{
    wire->devices_done = sim_later(wire->devices_done, start) + time_of(wire, size);
    bursts_add(&wire->bursts, bytes, size, wire->devices_done, ends_msp);
}

static void utter(struct wire *wire, const struct utterance *said, int64_t asked, bool msp)
{
    const struct sim_answer *const answer = &said->answer;
    const size_t first = said->strike.kind == FAULT_SPLIT ? answer->size / 2 : answer->size;

    if (answer->size == 0)
        return;
    send_from(wire, answer->bytes, first, asked + answer->delay, msp && first == answer->size);
    if (first < answer->size)
        send_from(wire, answer->bytes + first, answer->size - first,
                  wire->devices_done + said->strike.delay, msp);
    if (said->strike.kind == FAULT_DUPLICATE)
        send_from(wire, answer->bytes, answer->size, wire->devices_done + said->strike.delay,
                  false);
}

static void ask(struct wire *wire, const struct place *place, struct sim_request *request,
                struct utterance *said)
{
    said->strike = faults_choose(&wire->faults, place, request);
    said->answer.size = 0;
    place->device->counts.faults += said->strike.kind != FAULT_NONE;
    if (said->strike.kind == FAULT_IGNORE)
        return;
    request->refusal = said->strike.refusal;
    sim_device_serve(place->device, request, &said->answer);
    faults_spoil(&wire->faults, said->strike.kind, request->protocol, &said->answer);
    if (said->strike.kind == FAULT_LATE)
        said->answer.delay += said->strike.delay;
}

/* If two answers overlap, leaves noise in the place of the first, for as long as both take. */
static bool collide(struct wire *wire, struct sim_answer *first, const struct sim_answer *second)
{
    const int64_t start = sim_sooner(first->delay, second->delay);
    const int64_t first_end = first->delay + true_time(wire, first->size);
    const int64_t second_end = second->delay + true_time(wire, second->size);

    if (first_end <= second->delay || second_end <= first->delay)
        return false;
    first->delay = start;
    first->size = (size_t)sim_sooner(
        (sim_later(first_end, second_end) - start) / true_time(wire, 1), sizeof first->bytes);
    sim_random_fill(&wire->random, first->bytes, first->size);
    return true;
}

/* `asked` is when the request's last byte arrives, on the real clock. */
static void deliver(struct wire *wire, struct sim_request *request, int64_t asked, bool early)
{
    const bool msp = request->protocol == SIM_MSP;
    struct utterance pair[2];
    struct utterance *held = NULL;

    for (size_t i = 0; i < wire->rack.count; i++) {
        const struct place *const place = &wire->rack.places[i];
        struct utterance *const said = held == pair ? pair + 1 : pair;

        if (place->device->muted || (place->bridge && place->bridge->muted) ||
            !place->device->model->hears(place->device, request))
            continue;
        place->device->counts.early += msp && early;
        ask(wire, place, request, said);
        if (said->answer.size == 0 || (held && collide(wire, &held->answer, &said->answer)))
            continue;
        if (held && said->answer.delay < held->answer.delay) {
            utter(wire, said, asked, msp);
            continue;
        }
        if (held)
            utter(wire, held, asked, msp);
        held = said;
    }
    if (held)
        utter(wire, held, asked, msp);
}

/* Deals with the first frame of either protocol. Without one, it drops what can become none. */
static bool hear_frame(struct wire *wire, int64_t now)
{
    struct sim_request request = {.baud = wire->baud, .former_baud = wire->former_baud};
    size_t mecom_used;
    size_t msp_used;
    const bool mecom = mecom_decode(wire->heard, wire->heard_size, &request.mecom, &mecom_used);
    const bool msp = msp_decode(wire->heard, wire->heard_size, &request.msp, &msp_used);
    const bool mecom_first = mecom != msp ? mecom : mecom_used < msp_used;
    const size_t used = mecom_first ? mecom_used : msp_used;
    const int64_t asked = wire->host_done - time_of(wire, wire->heard_size - used);

    request.protocol = mecom_first ? SIM_MECOM : SIM_MSP;
    request.time = asked + wire->rack.lead;
    if (mecom_first ? mecom && request.mecom.kind == MECOM_REQUEST
                    : msp && request.msp.kind == MSP_COMMAND) {
        (mecom_first ? sim_mecom_name : sim_meriam_name)(&request);
        deliver(wire, &request, asked, now < wire->msp_ready);
    }
    wire->heard_size -= used;
    memmove(wire->heard, wire->heard + used, wire->heard_size);
    return mecom || msp;
}

/* As on USB, the rate of the adapter's port plays no part, and its text takes no time. */
static void hear_as_adapter(struct wire *wire, const uint8_t *bytes, size_t size, int64_t now)
{
    if (wire->echo && size > 0)
        bursts_add(&wire->bursts, bytes, size, sim_later(now, wire->can->text_done), false);
    sim_can_hear(wire->can, bytes, size, now);
}

void wire_hear(struct wire *wire, const uint8_t *bytes, size_t size, uint32_t baud, int64_t now)
{
    if (wire->can && !wire->babble) {
        hear_as_adapter(wire, bytes, size, now);
        return;
    }
    if (baud == 0 || wire->babble || (wire->most_baud != 0 && baud > wire->most_baud))
        return;
    if (baud != wire->baud)
        wire->heard_size = 0;
    wire->former_baud = wire->baud;
    wire->baud = baud;
    while (size > 0) {
        const size_t room = sizeof wire->heard - wire->heard_size;
        const size_t part = size < room ? size : room;

        wire->host_done = sim_later(wire->host_done, now) + time_of(wire, part);
        if (wire->echo)
            bursts_add(&wire->bursts, bytes, part, wire->host_done, false);
        memcpy(wire->heard + wire->heard_size, bytes, part);
        wire->heard_size += part;
        while (hear_frame(wire, now))
            continue;
        bytes += part;
        size -= part;
    }
}
