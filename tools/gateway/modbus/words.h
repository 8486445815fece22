/* Numbers and texts in 16-bit registers. libmodbus's own float helpers swap the wrong bytes. */
#ifndef TOOLS_GATEWAY_MODBUS_WORDS_H
#define TOOLS_GATEWAY_MODBUS_WORDS_H

#include <sensorhal/map.h>
#include <stddef.h>
#include <stdint.h>

typedef enum sensorhal_map_word_order word_order;

/* Puts the low 32 bits, so that a counter wraps around. */
void words_put_u32(uint16_t *words, uint64_t value, word_order order);

void words_put_float(uint16_t *words, double value, word_order order);

/* Fills `count` registers, and cuts the text short where it would leave no zero byte. */
void words_put_text(uint16_t *words, size_t count, const char *text);

uint32_t words_get_u32(uint16_t first, uint16_t second, word_order order);

/* Returns the decimal number that a client means by this float. */
double words_get_float(uint16_t first, uint16_t second, word_order order);

#endif
