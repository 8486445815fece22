/* A client's write on its way to a device: from its arrival, through the poller, to the log. */
#ifndef TOOLS_GATEWAY_MODBUS_WRITE_QUEUE_H
#define TOOLS_GATEWAY_MODBUS_WRITE_QUEUE_H

#include "tools/gateway/modbus/client.h"
#include "tools/gateway/modbus/scans.h"
#include "tools/gateway/modbus/write_plan.h"

#include <event2/event.h>
#include <stdatomic.h>
#include <sys/queue.h>

enum write_stage {
    WRITE_IN_LINE, /* Behind its client's earlier requests. */
    WRITE_HELD,    /* Its turn has come, but a reload is under way. */
    WRITE_QUEUED,  /* With the poller, which alone may touch `refusal`. */
    WRITE_ENDED,
};

/* What has to wait while the rig is being replaced. */
enum write_hold {
    HOLD_NOTHING,
    HOLD_ALL_BUT_STOPS,
    HOLD_UNTIL_READ, /* All but stops, for the devices that have not been tried yet. */
};

/* Where a write comes from. */
struct origin {
    const char *host;
    uint64_t connection;
    int64_t arrived_ns; /* The earliest that its first byte can have reached this machine. */
};

/* How far a plan has got. Its writes go to the poller one after the other. */
struct progress {
    bool checking;  /* In a first round, the devices are only asked whether they would take them. */
    size_t first;   /* The items of the present write, */
    size_t next;    /* up to here. */
    size_t begun;   /* Writes of this round that are for the poller, with the present one. */
    size_t settled; /* The items before this have ended. */
    sensorhal_status halt_status; /* Unless it is SENSORHAL_OK, no further write begins. */
    const char *halt_reason;
};

/* A request, or one of the stops in it. */
struct queued_write {
    TAILQ_ENTRY(queued_write) of_connection;
    TAILQ_ENTRY(queued_write) unended;
    struct queued_write *stop; /* The request's first stop, or a stop's next. */
    struct write_queue *queue;
    struct event *wake; /* The client's, or NULL once it has gone. */
    struct event *expiry;
    char client[ENDPOINT_HOST_SIZE];
    enum write_stage stage;
    bool is_stop;
    uint64_t connection;
    int64_t arrived_ns;
    struct premise premise;
    uint64_t meaning;     /* Under the rig that it arrived in, once that has gone. Otherwise 0. */
    atomic_bool reported; /* The poller is done with the present write. */
    uint8_t frame[MODBUS_TCP_MAX_ADU_LENGTH];
    struct request request;
    struct write_plan plan;
    struct progress progress;
    struct write decoded;                       /* The present write. A stop outlives its device. */
    char subject[2 * SENSORHAL_NAME_SIZE + 16]; /* Of that, in the log. */
    struct scan_mark mark;
    struct refusal refusal; /* Exception 0: it was done. */
};

TAILQ_HEAD(write_list, queued_write);

/* All of a gateway's writes. */
struct write_queue {
    struct modbus_context *context;
    enum write_hold hold;
    bool closing;              /* Only stops are taken any more. */
    struct write_list unended; /* In the order of their arrival. */
    size_t count;
    size_t queued;        /* With the poller. Not stops, which a reload need not wait for. */
    int64_t stopped_ns;   /* When the latest stop began. */
    int64_t rig_since_ns; /* What arrived before this was meant for a rig that has gone. */
    int doorbell;         /* Rung by the buses' threads. */
    struct event *doorbell_event;
    struct scans scans;
};

sensorhal_status write_queue_open(struct write_queue *queue, struct modbus_context *context,
                                  sensorhal_error *error);

/* To be called when the clients and the poller have gone. */
void write_queue_close(struct write_queue *queue);

/*
 * The rig is about to be replaced. A write that then means something else will not be sent, nor
 * will one that has been in its socket since before the reload began.
 */
void write_queue_note_meanings(struct write_queue *queue, int64_t reload_began_ns);

/* Gives the held writes another try. */
void write_queue_retry(struct write_queue *queue);

/* Ends every write that has not begun, and all that come later, but for stops. */
void write_queue_turn_away(struct write_queue *queue);

/*
 * Takes in a write. The stops in it begin at once. `wake` is activated at the end. Returns NULL if
 * memory is short.
 */
struct queued_write *queued_write_open(struct write_queue *queue, const struct request *request,
                                       const struct origin *origin, struct event *wake);

/* Begins a write whose turn has come, unless it has begun or is waiting for its stops. */
void queued_write_begin(struct queued_write *write, struct premise premise);

bool queued_write_has_ended(const struct queued_write *write);

/* Returns what has failed of an ended write: one of its stops, or else itself. Otherwise NULL. */
const struct queued_write *queued_write_failure(const struct queued_write *write);

/* Ends a write whose client no longer waits for it, but not its stops. */
void queued_write_withdraw(struct queued_write *write);

/* Withdraws a write, and frees it as soon as it has ended. */
void queued_write_release(struct queued_write *write);

#endif
