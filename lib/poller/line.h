/* The thread that polls one bus. */
#ifndef LIB_POLLER_LINE_H
#define LIB_POLLER_LINE_H

#include "lib/poller/change_queue.h"
#include "lib/poller/delivery.h"
#include "lib/poller/forward_queue.h"
#include "lib/poller/hand_over.h"
#include "lib/poller/schedule.h"
#include "lib/poller/watchdog.h"
#include "lib/transport/deadline.h"

struct line {
    /* Fixed once it has started. */
    sensorhal_bus *bus;
    struct delivery *delivery;
    struct line *next;
    bool arms_watchdogs;
    pthread_t thread;
    bool has_thread;

    struct hand_over hand_over;

    /* The thread's. The list of devices is fixed. */
    struct schedule schedule;
    struct watchdogs watchdogs;
    unsigned strays;       /* The bus's count after the last poll. */
    int64_t keep_fast_ns;  /* When the devices at the fast rate must next hear something. */
    int64_t overdraft_ns;  /* What other programs' stops have taken that the polls needed, */
    int64_t overdrawn_ns;  /* since then. */
    int64_t frame_turn_ns; /* When a frame next goes ahead of changes. 0 while none waits. */

    /* Under the lock. */
    pthread_mutex_t lock;
    struct cancellation woken; /* Raised to end the thread's sleep. */
    struct change_queue queue;
    struct forward_queue frames;
    bool running;
    int64_t step_ns; /* When the thread's present step began. NEVER while it sleeps. */
};

/* Returns NULL when out of memory or descriptors. */
struct line *line_create(sensorhal_bus *bus, struct delivery *delivery);
void line_free(struct line *line);

bool line_has(const struct line *line, const sensorhal_device *device);
sensorhal_status line_add(struct line *line, sensorhal_device *device, sensorhal_error *error);

sensorhal_status line_start(struct line *line, bool arm_watchdogs, sensorhal_error *error);

/* In two steps, so that all lines wind down at the same time. */
void line_ask_to_stop(struct line *line);
void line_await_stop(struct line *line);

/* Takes the change over if it succeeds. */
sensorhal_status line_place(struct line *line, const struct change *change, struct caller caller,
                            sensorhal_error *error);

/* Takes the frame over if it succeeds. */
sensorhal_status line_place_frame(struct line *line, struct forwarding *forwarding,
                                  sensorhal_error *error);

bool line_withdraw(struct line *line, const void *user);

int64_t line_stall_ns(struct line *line);

#endif
