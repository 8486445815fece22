/* Which rate a polled device is to be at. */
#ifndef LIB_POLLER_FAST_BAUD_H
#define LIB_POLLER_FAST_BAUD_H

#include "lib/bus/turn.h"
#include "lib/poller/schedule.h"

/* After a poll, and in its turn: moves the device to the fast rate, or back if that does harm. */
void fast_baud_review(struct polled_device *polled, struct turn *turn, sensorhal_status outcome);

#endif
