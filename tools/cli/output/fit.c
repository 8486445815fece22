/* Shortening safe text to the width of a terminal, without ever cutting a number. */
#include "tools/cli/output/fit.h"

#include "tools/common/text.h"

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#define MARK "…"

enum { PARTS_MAX = 4, PART_LEAST = 3 };

/* Returns where the word begins that has or directly precedes `end`. */
static size_t word_start(const char *text, size_t end)
{
    while (end > 0 && text[end - 1] != ' ')
        end--;
    return end;
}

char *fit_sentence(char *text, size_t columns)
{
    const size_t length = strlen(text);

    if (text_fit(text, columns) == length)
        return text;

    size_t end = word_start(text, text_fit(text, columns > 0 ? columns - 1 : 0) + 1);
    for (;; end = word_start(text, end)) {
        while (end > 0 && text[end - 1] == ' ')
            end--;
        if (end == 0 || (!strchr("0123456789", text[end - 1]) && end + strlen(MARK) <= length))
            break;
    }
    text[end] = '\0';
    if (columns > 0 && end + strlen(MARK) <= length)
        memcpy(text + end, MARK, sizeof MARK);
    return text;
}

/* Copies `size` bytes of `part`, or its two ends if it is wider. Returns the end of the copy. */
static char *put_part(char *out, const char *part, size_t size, size_t columns)
{
    if (text_width(part, size) <= columns)
        return mempcpy(out, part, size);
    if (columns == 0)
        return out;

    const size_t tail_columns = columns < PART_LEAST ? 0 : (columns + 1) / 3;
    size_t tail = text_fit(part, columns - 1 - tail_columns);
    out = stpcpy(mempcpy(out, part, tail), MARK);
    while (((unsigned char)part[tail] & 0xC0) == 0x80 ||
           text_width(part + tail, size - tail) > tail_columns)
        tail++;
    return mempcpy(out, part + tail, size - tail);
}

char *fit_name(const char *name, size_t columns, char *out)
{
    size_t sizes[PARTS_MAX];
    size_t widths[PARTS_MAX];
    size_t count = 0;
    char *end = out;

    /* With too little room for each part, it is taken as one. */
    for (const char *part = name; count == 0 || part[-1] != '\0'; part += sizes[count++] + 1) {
        const bool last = count + 1 == PARTS_MAX || columns < 3 * PART_LEAST + 2;

        sizes[count] = last ? strlen(part) : strcspn(part, ".");
        widths[count] = text_width(part, sizes[count]);
    }
    for (size_t width = text_width(name, SIZE_MAX); width > columns; width--) {
        size_t widest = 0;

        for (size_t i = 1; i < count; i++)
            widest = widths[i] > widths[widest] ? i : widest;
        widths[widest]--;
    }
    for (size_t i = 0; i < count; name += sizes[i++] + 1)
        end = put_part(i > 0 ? stpcpy(end, ".") : end, name, sizes[i], widths[i]);
    *end = '\0';
    return out;
}
