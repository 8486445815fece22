/*
 * Noticing that two devices have one address.
 *
 * The evidence is a request that gets more different answers than it had tries. An echo is no
 * answer, a duplicate is not different, and a late answer to a retry had a try of its own.
 */
#ifndef LIB_BUS_CONFLICT_H
#define LIB_BUS_CONFLICT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    BUS_INPUT_SIZE = 8192, /* More than the longest frame of any protocol. */
    CONFLICT_PROTOCOLS = 2,
    CONFLICT_REQUESTS = 256,
    CONFLICT_ANSWERS = 4, /* One more than a request has tries. */
    CONFLICTS_MAX = 16,
};

struct overheard {
    uint32_t key;    /* Tells which request it answers, such as its sequence number. */
    uint32_t digest; /* Of what it says. */
};

/*
 * Looks for the first answer in `bytes` whose content could tell two devices apart. `*used` is
 * where it ends or, if there is none, the number of bytes that cannot be part of one.
 */
typedef bool overhear_fn(const uint8_t *bytes, size_t size, size_t *used, struct overheard *answer);

/* All zeros is a line on which nothing has been said. It is the bus holder's. */
struct conflicts {
    /* An answer may come in the middle of another protocol's transaction, so each hears all input.
     */
    struct decoder {
        overhear_fn *overhear;
        size_t size;
        uint8_t input[BUS_INPUT_SIZE];
    } decoders[CONFLICT_PROTOCOLS];

    struct sent_request {
        overhear_fn *overhear;
        uint32_t address;
        uint32_t key;
        int64_t sent_ns;
        unsigned tries;
        unsigned answers;
        uint32_t digests[CONFLICT_ANSWERS];
    } requests[CONFLICT_REQUESTS]; /* A ring. */
    size_t newest;

    struct conflict {
        overhear_fn *overhear; /* NULL for a free place. */
        uint32_t address;
        int64_t seen_ns;
        int64_t clear_since_ns; /* Of the first request since then that was answered, or NEVER. */
    } found[CONFLICTS_MAX];
};

/* Notes a request as it goes out, or with `again` another try of it. */
void conflicts_note_request(struct conflicts *conflicts, overhear_fn *overhear, uint32_t address,
                            uint32_t key, bool again);

/* After this, no answer is taken for that of an earlier request. What has been found stays. */
void conflicts_forget_requests(struct conflicts *conflicts);

/* Takes all that comes in, up to BUS_INPUT_SIZE bytes at a time. */
void conflicts_hear(struct conflicts *conflicts, const uint8_t *bytes, size_t size);

/* Returns whether second answers have come from the address, and have not ceased for a second. */
bool conflicts_has(const struct conflicts *conflicts, overhear_fn *overhear, uint32_t address);

#endif
