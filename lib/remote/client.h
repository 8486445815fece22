/* Reading and writing a gateway's registers on a bus, and what they hold. */
#ifndef LIB_REMOTE_CLIENT_H
#define LIB_REMOTE_CLIENT_H

#include "lib/bus/turn.h"

#include <sensorhal/map.h>

typedef enum sensorhal_map_word_order word_order;

/*
 * These go to the unit that the turn is addressed to, and only to a server that has shown that it
 * is a gateway with a device there. An exception becomes the gateway's own status and reason. A
 * read may be of any length. A write is of one or two registers, and is sent once.
 */
sensorhal_status remote_fetch(struct turn *turn, unsigned address, size_t count, uint16_t *words);
sensorhal_status remote_store(struct turn *turn, unsigned address, size_t count,
                              const uint16_t *words);

/* Finds the gateway's own unit, and reads its name and its lists of units to their addresses. */
sensorhal_status remote_fetch_overview(struct turn *turn, uint16_t words[SENSORHAL_GATEWAY_END]);

/* Returns whether the unit is in such a list. */
bool remote_has_unit(const uint16_t *units, uint32_t unit);

uint32_t remote_u32(const uint16_t *words, word_order order);
float remote_float(const uint16_t *words, word_order order);
void remote_put_float(uint16_t *words, float value, word_order order);

/* Takes a text that is safe to show from `size / 2` registers. */
void remote_text(char *text, size_t size, const uint16_t *words);

#endif
