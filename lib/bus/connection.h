/* Opening, closing and setting the port of a bus. */
#ifndef LIB_BUS_CONNECTION_H
#define LIB_BUS_CONNECTION_H

#include "lib/bus/bus.h"

/* Closes the port. With `failed`, it counts as having gone. For the holder. */
void bus_close_port(sensorhal_bus *bus, bool failed);

/* Moves the open port to a bus of the same port. For the holder of both. */
void bus_pass_port(sensorhal_bus *bus, sensorhal_bus *successor);

/* Closes a port that has failed for the reason in the turn's error. Returns SENSORHAL_E_PORT. */
sensorhal_status turn_lose_port(struct turn *turn);

/*
 * Opens the port unless it is open, and renews one that has long been silent. No transaction does
 * either, so that none can reach a device on a line on which it was not identified.
 */
sensorhal_status turn_connect(struct turn *turn);

/*
 * Opens a port whose lender has just left, or borrows it from the next one. The line is the one
 * that was in use a moment ago, so a transaction may go on. Returns whether it is open again.
 */
bool turn_take_over(struct turn *turn);

/*
 * Closes and opens a port that may have gone dead, which is then at its base rate. The count of
 * openings stays only if it is the same serial port again.
 */
sensorhal_status turn_renew(struct turn *turn);

/* Returns whether a server may be refusing us only because it still has our last connection. */
bool bus_server_is_letting_go(const sensorhal_bus *bus);

/* Undoes what another program has done to the port's settings. */
void turn_inspect_port(struct turn *turn);

/* For each answer, which shows that the port works. */
void turn_note_answer(struct turn *turn);

/* Has the line stay at its base rate, and tells the user once. For the holder. */
void bus_give_up_fast_baud(sensorhal_bus *bus, const char *reason);

/* Returns the present rate, or 0 for a port whose rate is not set from here. */
uint32_t turn_baud(const struct turn *turn);

enum wiring turn_wiring(const struct turn *turn);

/* Changes the rate of an open port. Fails with SENSORHAL_E_UNSUPPORTED for one that it lacks. */
sensorhal_status turn_set_baud(struct turn *turn, uint32_t baud);

/* Returns how long that many bytes take on the line. */
int64_t turn_wire_ns(const struct turn *turn, size_t bytes);

#endif
