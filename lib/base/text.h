/* Bounded strings that do not depend on the locale. */
#ifndef LIB_BASE_TEXT_H
#define LIB_BASE_TEXT_H

#include "lib/base/error.h"

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* These always terminate `out`, and cut what does not fit between two UTF-8 characters. */
void text_copy(char *out, size_t size, const char *text);
void text_format(char *out, size_t size, const char *format, ...) PRINTF_LIKE(3, 4);
void text_vformat(char *out, size_t size, const char *format, va_list arguments) PRINTF_LIKE(3, 0);
void text_append(char *out, size_t size, const char *format, ...) PRINTF_LIKE(3, 4);

/*
 * Makes a device's Latin-1 text safe to show: UTF-8, ended at the first zero, without trailing
 * spaces, and with "?" for each control character.
 */
void text_from_device(char *out, size_t size, const uint8_t *bytes, size_t count);

/* Replaces each control character, and each byte that is not UTF-8, with "?". */
void text_make_printable(char *text);

/* Compares without regard to the case of ASCII letters. */
bool text_same(const char *a, const char *b);

/* Returns what follows `prefix` in `text`, without regard to case, or NULL if it is not there. */
const char *text_after(const char *text, const char *prefix);

/* Reads a decimal or 0x number up to `most`. Returns what follows it, or NULL if there is none. */
const char *text_scan_unsigned(const char *text, uint32_t most, uint32_t *value);

#endif
