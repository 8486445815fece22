/* A client's write on its way to a device: from its arrival, through the poller, to the log. */
#ifndef TOOLS_GATEWAY_MODBUS_WRITE_QUEUE_H
#define TOOLS_GATEWAY_MODBUS_WRITE_QUEUE_H

#include "tools/gateway/modbus/write.h"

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

/* Where a write comes from. */
struct origin {
    const char *host;
    uint64_t connection;
    int64_t arrived_ns; /* The earliest that its first byte can have reached this machine. */
};

/* A unit's latest stops, for the writes that were still in their sockets then. */
struct barrier {
    uint64_t connection; /* Of the latest stop. What follows it there has come after it. */
    int64_t latest_ns;
    int64_t foreign_ns; /* Of the latest from any other connection. */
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
    bool is_barrier; /* It is a stop, and has been found to be allowed. */
    uint64_t connection;
    int64_t arrived_ns;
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
    struct barrier barriers[UINT8_MAX + 1]; /* By unit. */
    int64_t rig_since_ns; /* What arrived before this was meant for a rig that has gone. */
    int doorbell;         /* Rung by the buses' threads. */
    struct event *doorbell_event;
};

sensorhal_status changes_open(struct changes *changes, struct gateway *gateway,
                              sensorhal_error *error);

/* To be called when the clients and the poller have gone. */
void changes_close(struct changes *changes);

/*
 * The rig is about to be replaced. A change that then means something else will not be sent, nor
 * will one that has been in its socket since before the reload began.
 */
void changes_note_meanings(struct changes *changes, int64_t reload_began_ns);

/* Gives the held changes another try. */
void changes_retry(struct changes *changes);

/* Ends every change that has not begun, but for stops. */
void changes_turn_away(struct changes *changes);

/*
 * Takes in a write. A stop begins at once. `wake` is activated at the end. Returns NULL if memory
 * is short.
 */
struct change *change_open(struct changes *changes, const struct request *request,
                           const struct origin *origin, struct event *wake);

/* Begins a change whose turn has come, unless it has begun. */
void change_begin(struct change *change, struct premise premise);

/* Ends a change whose client no longer waits for it, unless it is a stop. */
void change_withdraw(struct change *change);

/* Withdraws a change, and frees it as soon as it has ended. */
void change_release(struct change *change);

#endif
