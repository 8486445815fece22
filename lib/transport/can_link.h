/*
 * What the kernel knows of a CAN interface, through netlink. libsocketcan does the same, but prints
 * its failures.
 */
#ifndef LIB_TRANSPORT_CAN_LINK_H
#define LIB_TRANSPORT_CAN_LINK_H

#include <stdbool.h>
#include <stdint.h>

struct can_link {
    bool is_gone;
    bool is_down;
    bool is_bus_off;
    bool only_listens;
    uint32_t bitrate; /* 0 if it does not tell. */
};

/* What cannot be found out is left 0. */
void can_link_read(unsigned index, struct can_link *link);

/* Ends a bus-off. Returns false unless this process may, or if the kernel does that by itself. */
bool can_link_restart(unsigned index);

#endif
