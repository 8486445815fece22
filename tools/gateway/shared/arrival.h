/*
 * When a request reached this machine: no earlier than its socket was last seen empty.
 *
 * The time of reading will not do, since a request may lie in its socket for long, behind others or
 * while the process is paused. Nor will the kernel's timestamps, which give all that is waiting the
 * time of the newest. So a thread looks at the sockets twenty times a second. A date may be that
 * much too early, and is never too late.
 */
#ifndef TOOLS_GATEWAY_SHARED_ARRIVAL_H
#define TOOLS_GATEWAY_SHARED_ARRIVAL_H

#include <stdint.h>

struct arrivals;

/* One socket's input, or a listening socket's backlog. Times are by steady_ns(). */
struct inbox;

/* Returns NULL, with errno set, on failure. */
struct arrivals *arrivals_open(void);

/* To be called after the last inbox has been closed. NULL is ignored. */
void arrivals_close(struct arrivals *arrivals);

/* Looks at all sockets now, so that what comes later is not dated before this moment. */
void arrivals_look(struct arrivals *arrivals);

/* Returns NULL if memory is short. */
struct inbox *inbox_open(struct arrivals *arrivals, int socket, int64_t empty_ns);

/* To be called before its socket is closed. NULL is ignored. */
void inbox_close(struct inbox *inbox);

/* Returns the date of whatever is taken from the socket next. */
int64_t inbox_date(struct inbox *inbox);

/* Looks at this one socket now. */
void inbox_look(struct inbox *inbox);

/* For a read that began at `empty_ns` and has left nothing. */
void inbox_note_empty(struct inbox *inbox, int64_t empty_ns);

#endif
