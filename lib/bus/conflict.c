/* Noticing that two devices have one address. */
#include "lib/bus/conflict.h"

#include "lib/base/clock.h"

#include <string.h>

/* Longer than a second answer takes to come. */
#define CEASED_NS SECONDS(1)

static void add_decoder(struct conflicts *conflicts, overhear_fn *overhear)
{
    for (size_t i = 0; i < CONFLICT_PROTOCOLS; i++) {
        struct decoder *const decoder = &conflicts->decoders[i];

        if (!decoder->overhear || decoder->overhear == overhear) {
            decoder->overhear = overhear;
            return;
        }
    }
}

static struct sent_request *find_request(struct conflicts *conflicts, overhear_fn *overhear,
                                         uint32_t key)
{
    for (size_t age = 0; age < CONFLICT_REQUESTS; age++) {
        struct sent_request *const request =
            &conflicts->requests[(conflicts->newest + CONFLICT_REQUESTS - age) % CONFLICT_REQUESTS];

        if (request->overhear == overhear && request->key == key)
            return request;
    }
    return NULL;
}

void conflicts_note_request(struct conflicts *conflicts, overhear_fn *overhear, uint32_t address,
                            uint32_t key, bool again)
{
    struct sent_request *const earlier = again ? find_request(conflicts, overhear, key) : NULL;

    if (earlier) {
        earlier->tries++;
        return;
    }
    add_decoder(conflicts, overhear);
    conflicts->newest = (conflicts->newest + 1) % CONFLICT_REQUESTS;
    conflicts->requests[conflicts->newest] =
        (struct sent_request){overhear, address, key, now_ns(), .tries = 1};
}

void conflicts_forget_requests(struct conflicts *conflicts)
{
    memset(conflicts->requests, 0, sizeof conflicts->requests);
}

/* Returns CONFLICTS_MAX if there is none. */
static size_t find_conflict(const struct conflicts *conflicts, overhear_fn *overhear,
                            uint32_t address)
{
    size_t i = 0;

    while (i < CONFLICTS_MAX &&
           (conflicts->found[i].overhear != overhear || conflicts->found[i].address != address))
        i++;
    return i;
}

/* Without a place of its own, it takes that of the one that was seen longest ago. */
static void note_conflict(struct conflicts *conflicts, const struct sent_request *request)
{
    size_t at = find_conflict(conflicts, request->overhear, request->address);

    if (at == CONFLICTS_MAX) {
        at = 0;
        for (size_t i = 1; i < CONFLICTS_MAX; i++)
            at = conflicts->found[i].seen_ns < conflicts->found[at].seen_ns ? i : at;
    }
    conflicts->found[at] = (struct conflict){request->overhear, request->address, now_ns(), NEVER};
}

/* Only a request that was answered shows that the second device had its chance. */
static void note_first_answer(struct conflicts *conflicts, const struct sent_request *request)
{
    const size_t at = find_conflict(conflicts, request->overhear, request->address);

    if (at == CONFLICTS_MAX || request->sent_ns < conflicts->found[at].seen_ns)
        return;

    struct conflict *const conflict = &conflicts->found[at];
    conflict->clear_since_ns = shorter(conflict->clear_since_ns, request->sent_ns);
    if (request->sent_ns - conflict->clear_since_ns >= CEASED_NS)
        *conflict = (struct conflict){0};
}

static void note_answer(struct conflicts *conflicts, overhear_fn *overhear, struct overheard answer)
{
    struct sent_request *const request = find_request(conflicts, overhear, answer.key);

    if (!request || request->answers == CONFLICT_ANSWERS)
        return;
    for (unsigned i = 0; i < request->answers; i++) {
        if (request->digests[i] == answer.digest)
            return;
    }
    request->digests[request->answers++] = answer.digest;
    if (request->answers > request->tries)
        note_conflict(conflicts, request);
    else if (request->answers == 1)
        note_first_answer(conflicts, request);
}

static void decode(struct conflicts *conflicts, struct decoder *decoder)
{
    for (bool found = true; found;) {
        struct overheard answer;
        size_t used = 0;

        found = decoder->overhear(decoder->input, decoder->size, &used, &answer);
        if (found)
            note_answer(conflicts, decoder->overhear, answer);
        decoder->size -= used;
        memmove(decoder->input, decoder->input + used, decoder->size);
    }
}

void conflicts_hear(struct conflicts *conflicts, const uint8_t *bytes, size_t size)
{
    for (size_t i = 0; i < CONFLICT_PROTOCOLS && conflicts->decoders[i].overhear; i++) {
        struct decoder *const decoder = &conflicts->decoders[i];

        if (size > sizeof decoder->input - decoder->size)
            decoder->size = 0;
        memcpy(decoder->input + decoder->size, bytes, size);
        decoder->size += size;
        decode(conflicts, decoder);
    }
}

bool conflicts_has(const struct conflicts *conflicts, overhear_fn *overhear, uint32_t address)
{
    return overhear && find_conflict(conflicts, overhear, address) < CONFLICTS_MAX;
}
