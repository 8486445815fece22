/* A parameter's value in memory and as text. */
#include "devices/meerstetter/parameters/notation.h"

#include "lib/base/hex.h"
#include "lib/base/number.h"
#include "lib/base/text.h"
#include "lib/base/unit.h"
#include "protocols/mecom/frame.h"

#include <errno.h>
#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define BLANKS " \t\n"

struct form form_of_entry(const struct mecom_entry *entry)
{
    return (struct form){entry->type, entry->flags & BIG, entry->unit, entry->labels};
}

bool values_resize(struct values *values, size_t count)
{
    uint64_t *const bits =
        count < SIZE_MAX ? reallocarray(values->bits, count + 1, sizeof *bits) : NULL;

    if (!bits)
        return false;
    for (size_t i = values->count; i < count; i++)
        bits[i] = 0;
    *values = (struct values){bits, count};
    return true;
}

void values_free(struct values *values)
{
    free(values->bits);
    *values = (struct values){0};
}

bool values_are_finite(enum mecom_type type, const struct values *values)
{
    for (size_t i = 0; i < values->count; i++) {
        if (!isfinite(mecom_to_number(type, values->bits[i])))
            return false;
    }
    return true;
}

bool values_agree(enum mecom_type type, const struct values *wanted, const struct values *present,
                  double tolerance)
{
    bool agree = wanted->count == present->count;

    for (size_t i = 0; agree && i < wanted->count; i++) {
        const double a = mecom_to_number(type, wanted->bits[i]);
        const double b = mecom_to_number(type, present->bits[i]);

        agree = wanted->bits[i] == present->bits[i] ||
                (!mecom_is_integer(type) && fabs(a - b) <= tolerance * fabs(a));
    }
    return agree;
}

static sensorhal_status take_number(enum mecom_type type, double number, uint64_t *bits,
                                    sensorhal_error *error)
{
    char text[SENSORHAL_NUMBER_SIZE];

    if (mecom_from_number(type, number, bits))
        return SENSORHAL_OK;
    return FAIL(error, SENSORHAL_E_RANGE, "%s does not fit its type, %s%s",
                sensorhal_number_format(number, 0, text),
                sensorhal_mecom_type_name((sensorhal_mecom_type)type),
                mecom_is_integer(type) && number != floor(number) ? ", which takes whole numbers"
                                                                  : "");
}

sensorhal_status values_from_numbers(enum mecom_type type, const double *numbers, size_t count,
                                     struct values *values, sensorhal_error *error)
{
    sensorhal_status status = values_resize(values, count) ? SENSORHAL_OK : FAIL_MEMORY(error);

    for (size_t i = 0; i < count && status == SENSORHAL_OK; i++)
        status = take_number(type, numbers[i], &values->bits[i], error);
    return status;
}

const char *notation_number(enum mecom_type type, uint64_t bits, char text[SENSORHAL_NUMBER_SIZE])
{
    const double number = mecom_to_number(type, bits);
    int digits = DBL_DIG;

    if (type == MECOM_INT64) {
        text_format(text, SENSORHAL_NUMBER_SIZE, "%" PRId64, (int64_t)bits);
        return text;
    }
    if (type != MECOM_DOUBLE64 || !isfinite(number))
        return sensorhal_number_format(number, 0, text);
    while (digits < DBL_DECIMAL_DIG && number_round(number, digits) != number)
        digits++;
    text_format(text, SENSORHAL_NUMBER_SIZE, "%.*g", digits, number);
    return text;
}

static bool is_control(uint64_t letter)
{
    return letter < 0x20 || (letter >= 0x7F && letter < 0xA0);
}

static char *put_letter(char *out, uint8_t letter, enum style style)
{
    if (is_control(letter))
        return style == STYLE_EXACT ? hex_put(stpcpy(out, "\\x"), letter, 2) : stpcpy(out, "?");
    if (style == STYLE_EXACT && (letter == '"' || letter == '\\'))
        *out++ = '\\';
    if (letter >= 0x80)
        *out++ = (char)(0xC0 | letter >> 6);
    *out++ = (char)(letter >= 0x80 ? 0x80 | (letter & 0x3F) : letter);
    return out;
}

char *notation_format(const struct form *form, enum style style, const struct values *values)
{
    const bool is_text = form->type == MECOM_LATIN1;
    const bool enclosed = style == STYLE_EXACT && form->big;
    char *const text = calloc(values->count + 1, SENSORHAL_NUMBER_SIZE);
    char *out = text;

    if (!text)
        return NULL;
    if (enclosed)
        *out++ = is_text ? '"' : '[';
    for (size_t i = 0; i < values->count; i++) {
        const uint64_t bits = values->bits[i];
        const char *const label =
            style == STYLE_EXACT ? label_of(form->labels, mecom_to_number(form->type, bits)) : NULL;
        char number[SENSORHAL_NUMBER_SIZE];

        if (is_text)
            out = put_letter(out, (uint8_t)bits, style);
        else
            out = stpcpy(stpcpy(out, i > 0 ? " " : ""),
                         label ? label : notation_number(form->type, bits, number));
    }
    if (enclosed)
        *out = is_text ? '"' : ']';
    return text;
}

static sensorhal_status list_labels(const char *const *labels, const char *text,
                                    sensorhal_error *error)
{
    error_set(error, SENSORHAL_E_INVALID, "\"%.64s\" is none of its values", text);
    for (int i = 0; labels[i]; i++) {
        if (labels[i][0] != '\0')
            error_append(error, "%s %s (%d)", i == 0 ? ":" : ",", labels[i], i);
    }
    return SENSORHAL_E_INVALID;
}

static sensorhal_status parse_number(const struct form *form, const char *text, uint64_t *bits,
                                     sensorhal_error *error)
{
    const int label = label_find(form->labels, text);
    double number = label;
    char *end;

    /* A double would round a long INT64. */
    errno = 0;
    *bits = (uint64_t)strtoll(text, &end, 10);
    if (form->type == MECOM_INT64 && label < 0 && end != text && *end == '\0')
        return errno == 0 ? SENSORHAL_OK
                          : FAIL(error, SENSORHAL_E_RANGE, "%.64s does not fit an INT64", text);
    if (label < 0 && unit_parse_value(text, form->unit, &number, error) != SENSORHAL_OK)
        return form->labels ? list_labels(form->labels, text, error) : SENSORHAL_E_INVALID;
    /* Converting a unit may leave a whole number a little off. */
    if (mecom_is_integer(form->type) && fabs(number - nearbyint(number)) < 1e-14 * fabs(number))
        number = nearbyint(number);
    return take_number(form->type, number, bits, error);
}

static sensorhal_status parse_array(const struct form *form, const char *text, const char *end,
                                    struct values *values, sensorhal_error *error)
{
    sensorhal_status status = SENSORHAL_OK;

    for (text += strspn(text, BLANKS); text < end && status == SENSORHAL_OK;) {
        const size_t to_blank = strcspn(text, BLANKS);
        const size_t length = text + to_blank < end ? to_blank : (size_t)(end - text);
        char word[2 * SENSORHAL_NUMBER_SIZE];

        if (length >= sizeof word)
            return FAIL(error, SENSORHAL_E_INVALID, "\"%.16s...\" is too long a number", text);
        text_copy(word, length + 1, text);
        status = parse_number(form, word, &values->bits[values->count++], error);
        text += length + strspn(text + length, BLANKS);
    }
    return status;
}

/* Returns what follows the letter, or NULL if there is none that a device's text can hold. */
static const char *take_letter(const char *text, const char *end, enum style style,
                               uint64_t *letter)
{
    const uint8_t first = (uint8_t)text[0];
    const uint8_t second = text + 1 < end ? (uint8_t)text[1] : 0;

    if (style == STYLE_EXACT && first == '\\' && second == 'x') {
        const char digits[] = {text[2], (char)(end - text >= 4 ? text[3] : '\0'), '\0'};

        *letter = strspn(digits, "0123456789abcdefABCDEF") == 2 ? strtoul(digits, NULL, 16) : 0;
        return *letter != 0 ? text + 4 : NULL;
    }
    if (style == STYLE_EXACT && (first == '\\' || first == '"')) {
        *letter = second;
        return first == '\\' && (second == '\\' || second == '"') ? text + 2 : NULL;
    }
    *letter = first < 0x80 ? first : (first & 3U) << 6 | (second & 0x3FU);
    if (is_control(*letter) || (first >= 0x80 && ((first & 0xFE) != 0xC2 || second >> 6 != 2)))
        return NULL;
    return text + (first < 0x80 ? 1 : 2);
}

static sensorhal_status parse_text(enum style style, const char *text, const char *end,
                                   struct values *values, sensorhal_error *error)
{
    while (text < end) {
        text = take_letter(text, end, style, &values->bits[values->count++]);
        if (!text)
            return FAIL(error, SENSORHAL_E_INVALID,
                        "character %zu cannot be in a device's text, which is printable Latin-1%s",
                        values->count,
                        style == STYLE_EXACT ? ", or \\\", \\\\ or \\x01 to \\xFF" : "");
    }
    return SENSORHAL_OK;
}

sensorhal_status notation_parse(const struct form *form, enum style style, const char *text,
                                struct values *values, sensorhal_error *error)
{
    const bool is_text = form->type == MECOM_LATIN1;
    const size_t length = strlen(text);
    const char *end = text + length;

    if (!values_resize(values, form->big ? length : 1))
        return FAIL_MEMORY(error);
    if (!form->big)
        return parse_number(form, text, values->bits, error);
    values->count = 0;
    if (style == STYLE_EXACT) {
        if (length < 2 || *text++ != (is_text ? '"' : '[') || *--end != (is_text ? '"' : ']'))
            return FAIL(error, SENSORHAL_E_INVALID, "%s",
                        is_text ? "a text stands between straight double quotes"
                                : "an array stands between [ and ]");
    }
    return is_text ? parse_text(style, text, end, values, error)
                   : parse_array(form, text, end, values, error);
}
