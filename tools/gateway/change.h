/* A client's write on its way to a device: from its arrival, through the poller, to the log. */
#ifndef TOOLS_GATEWAY_CHANGE_H
#define TOOLS_GATEWAY_CHANGE_H

#include "tools/gateway/order.h"

#include <event2/event.h>
#include <stdatomic.h>
#include <sys/queue.h>

enum change_stage {
    CHANGE_IN_LINE, /* Behind its client's earlier requests. */
    CHANGE_HELD,    /* Its turn has come, but a reload is under way. */
    CHANGE_QUEUED,  /* With the poller, which alone may touch `refusal`. */
    CHANGE_ENDED,
};

/* A client that has just read a unit's revision wants its write to go by that same rig. */
struct premise {
    unsigned unit; /* 0: none. */
    uint32_t first_revision;
};

struct change {
    TAILQ_ENTRY(change) of_client;
    TAILQ_ENTRY(change) unended;
    struct changes *changes;
    struct event *wake; /* The client's, or NULL once it has gone. */
    struct event *expiry;
    char client[ENDPOINT_HOST_SIZE];
    enum change_stage stage;
    bool is_stop;
    int64_t arrived_ms;
    struct premise premise;
    char meaning[ORDER_MEANING_SIZE]; /* Under the rig that it arrived in, once that has gone. */
    atomic_bool reported;             /* The poller is done with it. */
    uint8_t frame[MODBUS_TCP_MAX_ADU_LENGTH];
    struct request request;
    struct order order;
    struct refusal refusal; /* Exception 0: it was done. */
};

TAILQ_HEAD(change_list, change);

/* All of a gateway's changes. */
struct changes {
    struct gateway *gateway;
    struct change_list unended; /* In the order of their arrival. */
    size_t count;
    size_t queued;
    int doorbell; /* Rung by the buses' threads. */
    struct event *doorbell_event;
};

sensorhal_status changes_open(struct changes *changes, struct gateway *gateway,
                              sensorhal_error *error);

/* To be called when the clients and the poller have gone. */
void changes_close(struct changes *changes);

/* The rig is about to be replaced. A change that then means something else will not be sent. */
void changes_note_meanings(struct changes *changes);

/* Gives the held changes another try. */
void changes_retry(struct changes *changes);

/* Ends every change that has not begun, but for stops. */
void changes_turn_away(struct changes *changes);

/*
 * Takes in a write whose first byte came at `arrived_ms`. A stop begins at once. `wake` is
 * activated at the end. Returns NULL if memory is short.
 */
struct change *change_open(struct changes *changes, const struct request *request,
                           int64_t arrived_ms, const char *client, struct event *wake);

/* Begins a change whose turn has come, unless it has begun. */
void change_begin(struct change *change, struct premise premise);

/* Ends a change whose client no longer waits for it, unless it is on the wire or a stop. */
void change_withdraw(struct change *change);

/* Withdraws a change, and frees it as soon as it has ended. */
void change_release(struct change *change);

#endif
