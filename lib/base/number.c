/* Numbers and durations as text, the same in every locale. */
#include "lib/base/number.h"

#include "lib/base/text.h"

#include <float.h>
#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Between these, a number is written without an exponent and fits SENSORHAL_NUMBER_SIZE. */
static const double plain_least = 1e-7;
static const double plain_most = 1e21;

static bool is_digit(char letter)
{
    return letter >= '0' && letter <= '9';
}

static const char *skip_digits(const char *text)
{
    while (is_digit(*text))
        text++;
    return text;
}

/* Returns where the unsigned decimal number at `text` ends, which is `text` if there is none. */
static const char *skip_decimal(const char *text)
{
    const char *at = skip_digits(text);

    if (*at == '.' && (at > text || is_digit(at[1])))
        at = skip_digits(at + 1);
    if (at == text || (*at != 'e' && *at != 'E'))
        return at;

    const char *const exponent = at + (at[1] == '+' || at[1] == '-' ? 2 : 1);
    return is_digit(*exponent) ? skip_digits(exponent) : at;
}

static double plain_strtod(const char *text)
{
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);

    if (!plain)
        return NAN;

    const double value = strtod_l(text, NULL, plain);
    freelocale(plain);
    return value;
}

sensorhal_status number_scan(const char *text, double *value, const char **suffix,
                             sensorhal_error *error)
{
    /* Data sheets and word processors have a minus sign of their own. */
    const char *negative = text_after(text, text[0] == '-' ? "-" : "\u2212");
    const char *const digits = negative ? negative : text + (text[0] == '+');
    const char *const end = skip_decimal(digits);

    if (*text == '\0')
        return FAIL(error, SENSORHAL_E_INVALID, "a number is missing");
    if (*end == ',' && is_digit(end[1]))
        return FAIL(error, SENSORHAL_E_INVALID,
                    "\"%.64s\" has a decimal comma or a thousands separator; write numbers like "
                    "1234.5",
                    text);
    if (end == digits || *end == '.' || text_after(digits, "0x"))
        return FAIL(error, SENSORHAL_E_INVALID, "\"%.64s\" is not a decimal number such as 21.5",
                    text);

    const double magnitude = plain_strtod(digits);
    if (!isfinite(magnitude))
        return FAIL(error, SENSORHAL_E_INVALID, "\"%.64s\" is too large a number", text);
    *value = negative && magnitude > 0 ? -magnitude : magnitude;
    *suffix = end + strspn(end, " \t");
    return SENSORHAL_OK;
}

sensorhal_status sensorhal_number_parse(const char *text, double *value, sensorhal_error *error)
{
    const char *suffix;
    double number;
    const sensorhal_status status = number_scan(text ? text : "", &number, &suffix, error);

    if (status != SENSORHAL_OK)
        return status;
    if (*suffix != '\0')
        return FAIL(error, SENSORHAL_E_INVALID, "\"%.64s\" is not a decimal number such as 21.5",
                    text);
    *value = number;
    return SENSORHAL_OK;
}

double number_round(double value, int digits)
{
    char text[SENSORHAL_NUMBER_SIZE];

    text_format(text, sizeof text, "%.*e", digits - 1, value);
    return plain_strtod(text);
}

static bool same_float(double a, double b)
{
    if (fabs(a) < FLT_MIN || fabs(a) > FLT_MAX || fabs(b) > FLT_MAX)
        return a == b;
    return (float)a == (float)b;
}

static void format_shortest(double value, char *text)
{
    int digits = 1;

    while (digits < DBL_DECIMAL_DIG && !same_float(value, number_round(value, digits)))
        digits++;
    text_format(text, SENSORHAL_NUMBER_SIZE, "%.*e", digits - 1, value);
    if (fabs(value) < plain_least || fabs(value) >= plain_most)
        return;

    const int decimals = digits - 1 - (int)strtol(strchr(text, 'e') + 1, NULL, 10);
    text_format(text, SENSORHAL_NUMBER_SIZE, "%.*f", decimals > 0 ? decimals : 0,
                plain_strtod(text));
}

/* Returns false if that takes more digits than a double holds. */
static bool format_to_step(double value, double resolution, char *text)
{
    /*
     * The margin keeps a step of 0.01 from gaining a digit when it has been through a float, or to
     * another unit by an instrument's factor and back by ours.
     */
    const double power = floor(log10(resolution) + 1e-3);
    const double step = pow(10, power);

    if (fabs(power) > DBL_DIG || fabs(value) >= fmin(step * 1e17, plain_most))
        return false;
    if (fabs(value) <= step / 2)
        value = fabs(value); /* It may round to zero, which has no sign. */
    if (power > 0)
        value = nearbyint(value / step) * step;
    text_format(text, SENSORHAL_NUMBER_SIZE, "%.*f", power < 0 ? (int)-power : 0, value);
    return true;
}

const char *sensorhal_number_format(double value, double resolution, char *text)
{
    if (!isfinite(value))
        text_copy(text, SENSORHAL_NUMBER_SIZE, isnan(value) ? "nan" : value > 0 ? "inf" : "-inf");
    else if (resolution > 0 && format_to_step(value, resolution, text))
        return text;
    else if (value == floor(value) && fabs(value) < plain_most)
        text_format(text, SENSORHAL_NUMBER_SIZE, "%.0f", value == 0 ? 0 : value);
    else
        format_shortest(value, text);
    return text;
}

/* Returns 0 for a word that is no unit of time. "m" is left out: it may be a cut "ms". */
static double nanoseconds_in(const char *unit)
{
    static const struct {
        const char *name;
        double ns;
    } units[] = {
        {"us", 1e3},  {"µs", 1e3},   {"ms", 1e6},   {"s", 1e9},
        {"sec", 1e9}, {"min", 60e9}, {"h", 3600e9}, {"d", 86400e9},
    };

    for (size_t i = 0; i < COUNT_OF(units); i++) {
        if (text_same(unit, units[i].name))
            return units[i].ns;
    }
    return 0;
}

sensorhal_status sensorhal_duration_parse(const char *text, int64_t bare_unit_ns,
                                          int64_t *duration_ns, sensorhal_error *error)
{
    const char *unit = "";
    double count = 0;

    if (!text || *text == '\0')
        return FAIL(error, SENSORHAL_E_INVALID, "a duration such as 250ms or 1.5s is missing");

    const bool numeric = number_scan(text, &count, &unit, error) == SENSORHAL_OK;
    if (!numeric && strchr(text, ','))
        return SENSORHAL_E_INVALID;

    const double unit_ns = *unit ? nanoseconds_in(unit) : (double)bare_unit_ns;
    if (!numeric || (*unit && unit_ns <= 0))
        return FAIL(error, SENSORHAL_E_INVALID,
                    "\"%.64s\" is not a duration such as 250ms, 1.5s, 10min, 2h or 7d", text);
    if (count < 0)
        return FAIL(error, SENSORHAL_E_INVALID, "the duration \"%.64s\" is negative", text);
    if (unit_ns <= 0 && count > 0)
        return FAIL(error, SENSORHAL_E_INVALID,
                    "the duration \"%.64s\" needs a unit, as in %.64sms or %.64ss", text, text,
                    text);
    /* This leaves room to add a duration to any clock's reading. */
    if (count * unit_ns > 100 * 365.25 * 86400e9)
        return FAIL(error, SENSORHAL_E_INVALID, "the duration \"%.64s\" is over 100 years", text);
    /* Zero often has a meaning of its own, so nothing else is rounded to it. */
    *duration_ns = count > 0 ? llround(fmax(count * unit_ns, 1)) : 0;
    return SENSORHAL_OK;
}

bool number_may_be_grouped(const char *text)
{
    const char *const first = text + (*text == '-' || *text == '+');
    const size_t whole = strspn(first, "0123456789");
    const char *const mark = first + whole;

    return whole >= 1 && whole <= 3 && *first != '0' && (*mark == '.' || *mark == ',') &&
           strspn(mark + 1, "0123456789") == 3 && (mark[4] | 0x20) != 'e';
}
