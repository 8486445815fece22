/* UTF-8 text that is safe to show, and its width. Not by the locale's rules. */
#include "tools/common/text.h"

#include "tools/common/count.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { UNSAFE = -1 };

/* The characters that do not take one column. */
static const struct {
    uint32_t first;
    uint32_t last;
    int width;
} widths[] = {
    {0x0000, 0x001F, UNSAFE}, {0x007F, 0x009F, UNSAFE}, /* Controls. */
    {0x2028, 0x202E, UNSAFE}, {0x2066, 0x2069, UNSAFE}, /* Line breaks, and changes of direction. */
    {0xD800, 0xDFFF, UNSAFE}, {0x110000, UINT32_MAX, UNSAFE},
    {0x0300, 0x036F, 0},      {0x200B, 0x200F, 0},
    {0xFE00, 0xFE0F, 0},      {0x1100, 0x115F, 2},
    {0x2E80, 0xA4CF, 2},      {0xAC00, 0xD7A3, 2},
    {0xF900, 0xFAFF, 2},      {0xFF00, 0xFF60, 2},
    {0x1F300, 0x1FAFF, 2},    {0x20000, 0x3FFFD, 2},
};

/* Returns the width of the character at `text`, or UNSAFE, and its bytes in `*size`. */
static int next_character(const char *text, size_t *size)
{
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
    const uint8_t *const bytes = (const uint8_t *)text;
    const size_t more = (size_t)(bytes[0] >= 0xC0) + (bytes[0] >= 0xE0) + (bytes[0] >= 0xF0);
    uint32_t code = more == 0 ? bytes[0] : bytes[0] & (0x7FU >> (more + 1));

    *size = 1;
    if ((bytes[0] & 0xC0) == 0x80 || bytes[0] >= 0xF8)
        return UNSAFE;
    for (size_t i = 1; i <= more; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return UNSAFE;
        code = code << 6 | (bytes[i] & 0x3FU);
    }
    if (code < least[more])
        return UNSAFE;
    *size += more;
    for (size_t i = 0; i < COUNT_OF(widths); i++) {
        if (code >= widths[i].first && code <= widths[i].last)
            return widths[i].width;
    }
    return 1;
}

char *make_safe(char *text)
{
    size_t size;

    for (char *at = text; *at; at += size) {
        if (next_character(at, &size) == UNSAFE)
            memset(at, '?', size);
    }
    return text;
}

size_t text_width(const char *text, size_t size)
{
    size_t width = 0;

    for (size_t at = 0, step; at < size && text[at]; at += step)
        width += (size_t)abs(next_character(text + at, &step));
    return width;
}

size_t text_fit(const char *text, size_t columns)
{
    size_t at = 0;

    for (size_t width = 0, step; text[at]; at += step) {
        width += (size_t)abs(next_character(text + at, &step));
        if (width > columns)
            break;
    }
    return at;
}

void copy_text(char *out, size_t size, const char *text)
{
    size_t length = strnlen(text, size - 1);

    while (length > 0 && ((unsigned char)text[length] & 0xC0) == 0x80)
        length--;
    memcpy(out, text, length);
    out[length] = '\0';
}
