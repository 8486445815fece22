/* Bounded strings that do not depend on the locale. */
#include "lib/base/text.h"

#include <locale.h>
#include <stdio.h>
#include <string.h>

/* Returns the size of the UTF-8 character at `text`, or 0 if it is malformed. */
static size_t character_size(const unsigned char *text)
{
    if (text[0] < 0x80)
        return 1;
    if (text[0] < 0xC2 || text[0] > 0xF4)
        return 0;

    const size_t size = text[0] < 0xE0 ? 2 : text[0] < 0xF0 ? 3 : 4;
    for (size_t i = 1; i < size; i++) {
        if ((text[i] & 0xC0) != 0x80)
            return 0;
    }
    const bool overlong =
        (text[0] == 0xE0 && text[1] < 0xA0) || (text[0] == 0xF0 && text[1] < 0x90);
    const bool unassignable =
        (text[0] == 0xED && text[1] > 0x9F) || (text[0] == 0xF4 && text[1] > 0x8F);
    return overlong || unassignable ? 0 : size;
}

static void drop_cut_character(char *text)
{
    size_t last = strlen(text);

    while (last > 0 && ((unsigned char)text[--last] & 0xC0) == 0x80)
        ;
    if (character_size((const unsigned char *)text + last) == 0)
        text[last] = '\0';
}

void text_vformat(char *out, size_t size, const char *format, va_list arguments)
{
    if (size == 0)
        return;

    /* The C locale is built in, so this allocates nothing. It holds for this thread alone. */
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    locale_t previous = uselocale(plain);
    const int length = vsnprintf(out, size, format, arguments);

    uselocale(previous);
    if (plain)
        freelocale(plain);
    if (length < 0)
        out[0] = '\0';
    else if ((size_t)length >= size)
        drop_cut_character(out);
}

void text_format(char *out, size_t size, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    text_vformat(out, size, format, arguments);
    va_end(arguments);
}

void text_append(char *out, size_t size, const char *format, ...)
{
    const size_t used = strnlen(out, size);
    va_list arguments;

    va_start(arguments, format);
    text_vformat(out + used, size - used, format, arguments);
    va_end(arguments);
}

void text_copy(char *out, size_t size, const char *text)
{
    if (size == 0)
        return;

    const size_t length = strnlen(text, size - 1);
    memcpy(out, text, length);
    out[length] = '\0';
    if (text[length] != '\0')
        drop_cut_character(out);
}

void text_from_device(char *out, size_t size, const uint8_t *bytes, size_t count)
{
    size_t used = 0;

    if (size == 0)
        return;
    for (size_t i = 0; i < count && bytes[i] != 0; i++) {
        const uint8_t byte = bytes[i];

        if (used + (byte >= 0xA0 ? 2U : 1U) >= size)
            break;
        if (byte >= 0xA0) {
            out[used++] = (char)(0xC0 | byte >> 6);
            out[used++] = (char)(0x80 | (byte & 0x3F));
        } else {
            out[used++] = (char)(byte < 0x20 || byte >= 0x7F ? '?' : byte);
        }
    }
    while (used > 0 && out[used - 1] == ' ')
        used--;
    out[used] = '\0';
}

void text_make_printable(char *text)
{
    for (unsigned char *at = (unsigned char *)text; *at;) {
        const size_t size = character_size(at);
        const bool control = *at < 0x20 || *at == 0x7F || (*at == 0xC2 && at[1] < 0xA0);

        if (size == 0 || control)
            *at++ = '?';
        else
            at += size;
    }
}

static int lower(char letter)
{
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

const char *text_after(const char *text, const char *prefix)
{
    for (; *prefix; text++, prefix++) {
        if (lower(*text) != lower(*prefix))
            return NULL;
    }
    return text;
}

bool text_same(const char *a, const char *b)
{
    const char *rest = text_after(a, b);

    return rest && *rest == '\0';
}

const char *text_scan_unsigned(const char *text, uint32_t most, uint32_t *value)
{
    static const char digits[] = "0123456789abcdef";
    const char *hex = text_after(text, "0x");
    const char *const first = hex ? hex : text;
    const size_t base = hex ? 16 : 10;
    const char *at = first;
    uint64_t sum = 0;

    for (const char *digit; (digit = memchr(digits, lower(*at), base)); at++) {
        sum = sum * base + (uint64_t)(digit - digits);
        if (sum > most)
            return NULL;
    }
    if (at == first)
        return NULL;
    *value = (uint32_t)sum;
    return at;
}
