/* UTF-8 text that is safe to show, and its width. Not by the locale's rules. */
#ifndef TOOLS_COMMON_TEXT_H
#define TOOLS_COMMON_TEXT_H

#include <stddef.h>

/* Replaces control characters, and bytes that are not UTF-8, with "?". Returns `text`. */
char *make_safe(char *text);

/* Returns how many columns the first `size` bytes of UTF-8 text take. */
size_t text_width(const char *text, size_t size);

/* Returns how many bytes of the text fit in `columns`. */
size_t text_fit(const char *text, size_t columns);

/* Copies as much as fits into `size` bytes without cutting a character in two. */
void copy_text(char *out, size_t size, const char *text);

#endif
