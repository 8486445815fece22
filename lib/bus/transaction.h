/* A request and its answer, with timeouts and retries. All of this needs the bus. */
#ifndef LIB_BUS_TRANSACTION_H
#define LIB_BUS_TRANSACTION_H

#include "lib/bus/conflict.h"
#include "lib/bus/turn.h"

/* What a request does to the device, which decides what may be done when its answer is lost. */
enum effect {
    EFFECT_NONE,
    EFFECT_REPEATABLE, /* It changes the device, and twice is the same as once. */
    EFFECT_ONCE,       /* It is never sent again unless the device says that it dropped it. */
};

enum finding { FOUND_NOTHING, FOUND_OTHER_FRAME, FOUND_ANSWER };

/*
 * Looks for the first frame in `bytes`, and gives where it starts and ends. If there is none, both
 * are set to the number of bytes that cannot be part of one.
 */
typedef enum finding find_fn(const uint8_t *bytes, size_t size, size_t *start, size_t *end,
                             void *context);

struct transaction {
    const uint8_t *request;
    size_t request_size;
    size_t answer_size; /* The most that is expected, which sets the timeout. */
    int64_t leeway_ns;  /* Added to the timeout, for a request that takes long to carry out. */
    int64_t pause_ns;   /* The silence that the protocol wants before and after. */
    enum effect effect;
    bool may_be_held; /* By a gateway, from which it is retracted when its permit ends. */
    bool is_text;
    find_fn *find; /* NULL if no answer is to come. */
    void *context;
    overhear_fn *overhear; /* NULL if its answers could not tell two devices apart. */
    uint32_t key;          /* What `overhear` gives for an answer to this request. */

    /* Set once a change has gone out without an answer. A later refusal does not undo it. */
    bool in_doubt;
};

/*
 * Sends the request until `find` sees its answer, whose bytes last until the next transaction. A
 * change whose outcome is unknown fails with SENSORHAL_E_UNCONFIRMED, whatever the cause.
 */
sensorhal_status turn_transact(struct turn *turn, struct transaction *transaction);

/* For a refusal that a service port or a lender would give in the device's words. */
void turn_hint_at_gateway(struct turn *turn);

/* Turns a failure into SENSORHAL_E_UNCONFIRMED, and has its message say so. */
sensorhal_status turn_doubt(struct turn *turn);

/*
 * For a device that has said that it is busy: pauses, and returns whether to ask again.
 * `*since_ns` is 0 the first time.
 */
bool turn_outwait_busy(struct turn *turn, int64_t *since_ns);

/* Drops input until the line has been silent for `pause_ns`, or for at most the bus's timeout. */
sensorhal_status turn_settle(struct turn *turn, int64_t pause_ns);

/*
 * Closes the port, and fails with SENSORHAL_E_PORT, if its other end has gone. It does not wait,
 * but takes in any news.
 */
sensorhal_status turn_check_hang_up(struct turn *turn);

/* Keeps the line free until then, so that whoever still has something to say is heard whole. */
sensorhal_status turn_listen(struct turn *turn, int64_t end_ns);

/*
 * For protocols without sequence numbers: whether the answer to an earlier request may still come
 * from the turn's address. It is so after a timeout or stray bytes, until the protocol says not.
 */
bool turn_answer_owed(const struct turn *turn);
void turn_note_owed(struct turn *turn);
void turn_clear_owed(struct turn *turn);

/* For protocols with sequence numbers. It starts at random, and wraps around. */
uint16_t turn_next_number(struct turn *turn);

#endif
