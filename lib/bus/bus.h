/* The inside of a bus. Protocols and drivers need only turn.h and transaction.h. */
#ifndef LIB_BUS_BUS_H
#define LIB_BUS_BUS_H

#include "lib/bus/transaction.h"
#include "lib/transport/port.h"

#include <pthread.h>

enum {
    BUS_DEBTORS = 32,
    DEFAULT_BAUD = 57600,
    DEFAULT_TIMEOUT_MS = 100,
};

/* What is known of the fast rate on the present port. */
enum fast_state { FAST_UNTRIED, FAST_PROVED, FAST_GIVEN_UP };

/* Called by the holder before a request that may take this long. It may make requests itself. */
typedef void before_request_fn(struct turn *turn, int64_t takes_ns, void *context);

struct sensorhal_bus {
    /* Fixed when the bus is made. */
    char *name;
    char *port_text;
    uint32_t base_baud;
    uint32_t fast_baud; /* 0 for none. */
    bool baud_given;
    bool borrows; /* It may have its port through another program. */
    pid_t maker;
    int hang_up; /* An epoll descriptor, readable when the open port has hung up, or has news. */

    /* Any thread's. */
    struct cancellation cancellation;
    atomic_uint timeout_ms;
    atomic_uint stops; /* That have been asked for, for any of its devices. */

    /* Under the lock. */
    pthread_mutex_t lock;
    pthread_cond_t handed_over;
    struct turn *holder;
    struct turn *waiting; /* By priority, and within one by arrival. */
    sensorhal_bus_counters counters;
    char lent_name[SENSORHAL_LENT_NAME_SIZE]; /* Of the port as opened; empty unless we have it. */
    struct physical_device *devices;          /* Those that a handle is open for. */

    /* The holder's. */
    struct port port;
    uint64_t openings;            /* Whatever was learnt before the latest is not to be trusted. */
    sensorhal_error open_failure; /* Background turns get this again until `reopen_ns`. */
    int64_t reopen_ns;
    sensorhal_trace_fn trace;
    void *trace_user;
    sensorhal_notice_fn notice;
    void *notice_user;
    char *announcement;       /* A notice that is due with the next answer, or NULL. */
    const char *advice_given; /* The port's advice that has been passed on as a notice. */
    enum fast_state fast_state;
    unsigned renewals;        /* How often the port has been opened anew since the last answer. */
    int64_t let_go_ns;        /* By when a server has let go of the connection that was renewed. */
    bool has_carried;         /* An answer has come since the port was opened. */
    bool polled;              /* By a poller, */
    pthread_t polling_thread; /* in this thread. */
    before_request_fn *before_request; /* May be NULL. */
    void *before_request_context;
    sensorhal_action broadcast; /* The latest reset or save that was sent to all devices, */
    int64_t broadcast_ns;       /* and when. */
    struct conflicts conflicts;
    uint16_t request_number;
    unsigned strays; /* Grows with all input that is neither an answer nor an echo. */
    int64_t last_byte_ns;
    int64_t unanswered_since_ns; /* NEVER if the last request was answered. */
    int64_t pause_ns; /* What the last transaction's protocol asks for after an answer. */
    bool unsettled;   /* More may be coming in, which nobody waits for. */
    bool settled;     /* turn_settle() has just found the line quiet. */
    uint32_t debtors[BUS_DEBTORS]; /* Addresses that may still send an answer, newest first. */
    size_t debtor_count;
    size_t input_size;
    uint8_t input[BUS_INPUT_SIZE];
};

/* Zero or NULL stands for the default. Everything is copied. */
struct bus_setup {
    const char *name;
    const char *port;   /* With or without "@baud". */
    uint32_t baud;      /* Must agree with "@baud" where both are given. */
    uint32_t fast_baud; /* The rate that a poller moves the devices to. */
    uint32_t timeout_ms;
    bool rs485; /* Have the kernel switch the line driver. */
    bool borrows;
};

/* Fails with SENSORHAL_E_INVALID. Freed by sensorhal_bus_close(). */
sensorhal_status bus_create(const struct bus_setup *setup, sensorhal_bus **bus,
                            sensorhal_error *error);

/*
 * Returns whether this is a child after fork(). Its copy of the bus and of all that is on it may
 * have been taken while another thread held a lock or was changing it, so it is only closed.
 */
bool bus_is_inherited(const sensorhal_bus *bus);

/* Takes the bus in order to change its settings. That cannot be cancelled. */
void bus_take(sensorhal_bus *bus, struct turn *turn);

/* Adds to the line's counters, all but `connected`. */
void bus_count(sensorhal_bus *bus, const sensorhal_bus_counters *more);

#endif
