/* Engineering units, from their physical definitions, and the conversions between them. */
#include "lib/base/unit.h"

#include "lib/base/number.h"
#include "lib/base/text.h"

#include <math.h>
#include <string.h>

enum kind { TEMPERATURE, RAMP, CURRENT, SLOPE, VOLTAGE, POWER, RESISTANCE, TIME, RATIO, PRESSURE };

static const char *const kind_names[] = {
    [TEMPERATURE] = "temperature", [RAMP] = "temperature change",
    [CURRENT] = "current",         [SLOPE] = "current change",
    [VOLTAGE] = "voltage",         [POWER] = "power",
    [RESISTANCE] = "resistance",   [TIME] = "time",
    [RATIO] = "proportion",        [PRESSURE] = "pressure",
};

/* Exact by definition, in SI units. */
#define GRAVITY 9.80665
#define INCH 0.0254
#define FOOT (12 * INCH)
#define POUND_FORCE (0.45359237 * GRAVITY)
#define ATMOSPHERE 101325.0
#define RANKINE (5.0 / 9.0)

/* Densities in kg/m³, as the conversion tables of pressure metrology have them. */
#define WATER_CONVENTIONAL 1000.0
#define WATER_4C 999.972
#define WATER_60F 999.001
#define WATER_20C 998.2071
#define MERCURY_0C 13595.1

#define COLUMN(name, others, height, density)                   \
    {                                                           \
        PRESSURE, name, others, (height) * (density)*GRAVITY, 0 \
    }
#define WATER_COLUMNS(length, height)                                                \
    COLUMN(length "H2O", length "WC", height, WATER_CONVENTIONAL),                   \
        COLUMN(length "W4C", length "H2O@4C," length "H2O4C", height, WATER_4C),     \
        COLUMN(length "W60F", length "H2O@60F," length "H2O60F", height, WATER_60F), \
        COLUMN(length "W20C", length "H2O@20C," length "H2O20C", height, WATER_20C)
#define MERCURY_COLUMN(length, height) COLUMN(length "Hg", length "Hg0C", height, MERCURY_0C)

/* A value in the first unit of its kind is `scale * value + offset`. */
static const struct unit {
    enum kind kind;
    const char *name;
    const char *others; /* Other spellings, between commas. */
    double scale;
    double offset;
} units[] = {
    {TEMPERATURE, "°C", "C,degC,ºC,℃,celsius", 1, 0},
    {TEMPERATURE, "K", "°K,kelvin", 1, -273.15},
    {TEMPERATURE, "°F", "F,degF,ºF,℉,fahrenheit", RANKINE, -32 * RANKINE},
    {TEMPERATURE, "°R", "R,degR,ºR,rankine", RANKINE, -273.15},
    {RAMP, "°C/s", "C/s,degC/s", 1, 0},
    {RAMP, "°C/min", "C/min,degC/min", 1.0 / 60, 0},
    {RAMP, "°C/h", "C/h,degC/h", 1.0 / 3600, 0},
    {RAMP, "K/s", "", 1, 0},
    {RAMP, "K/min", "", 1.0 / 60, 0},
    {RAMP, "K/h", "", 1.0 / 3600, 0},
    {RAMP, "mK/s", "", 1e-3, 0},
    {RAMP, "°F/s", "F/s,degF/s", RANKINE, 0},
    {RAMP, "°F/min", "F/min,degF/min", RANKINE / 60, 0},
    {RAMP, "°F/h", "F/h,degF/h", RANKINE / 3600, 0},
    {CURRENT, "A", "ADC", 1, 0},
    {CURRENT, "mA", "mADC", 1e-3, 0},
    {CURRENT, "µA", "uA,\u03bcA", 1e-6, 0},
    {SLOPE, "A/s", "A/sec", 1, 0},
    {SLOPE, "mA/s", "", 1e-3, 0},
    {SLOPE, "A/ms", "", 1e3, 0},
    {SLOPE, "mA/ms", "", 1, 0},
    {SLOPE, "A/µs", "A/us,A/\u03bcs", 1e6, 0},
    {SLOPE, "A/min", "", 1.0 / 60, 0},
    {VOLTAGE, "V", "VDC", 1, 0},
    {VOLTAGE, "mV", "mVDC", 1e-3, 0},
    {VOLTAGE, "µV", "uV,\u03bcV", 1e-6, 0},
    {POWER, "W", "", 1, 0},
    {POWER, "mW", "", 1e-3, 0},
    {POWER, "µW", "uW,\u03bcW", 1e-6, 0},
    {POWER, "kW", "", 1e3, 0},
    {RESISTANCE, "Ω", "ohm,\u2126", 1, 0},
    {RESISTANCE, "kΩ", "kohm,k\u2126", 1e3, 0},
    {TIME, "s", "sec", 1, 0},
    {TIME, "ms", "", 1e-3, 0},
    {TIME, "µs", "us,\u03bcs", 1e-6, 0},
    {TIME, "min", "", 60, 0},
    {TIME, "h", "", 3600, 0},
    {RATIO, "%", "percent", 1, 0},
    {PRESSURE, "Pa", "", 1, 0},
    {PRESSURE, "mPa", "", 1e-3, 0},
    {PRESSURE, "hPa", "", 1e2, 0},
    {PRESSURE, "kPa", "", 1e3, 0},
    {PRESSURE, "MPa", "", 1e6, 0},
    {PRESSURE, "bar", "", 1e5, 0},
    {PRESSURE, "mbar", "", 1e2, 0},
    {PRESSURE, "psi", "lb/in2,lbf/in2", POUND_FORCE / (INCH * INCH), 0},
    {PRESSURE, "atm", "", ATMOSPHERE, 0},
    {PRESSURE, "torr", "", ATMOSPHERE / 760, 0},
    {PRESSURE, "mtorr", "", ATMOSPHERE / 760e3, 0},
    {PRESSURE, "kg/cm2", "kgf/cm2,kg/cm²,kgf/cm²", GRAVITY * 1e4, 0},
    {PRESSURE, "kg/m2", "kgf/m2,kg/m²,kgf/m²", GRAVITY, 0},
    {PRESSURE, "oz/in2", "ozf/in2,oz/in²", POUND_FORCE / 16 / (INCH * INCH), 0},
    {PRESSURE, "lb/ft2", "lbf/ft2,lb/ft²,psf", POUND_FORCE / (FOOT * FOOT), 0},
    MERCURY_COLUMN("mm", 1e-3),
    MERCURY_COLUMN("cm", 1e-2),
    MERCURY_COLUMN("m", 1),
    MERCURY_COLUMN("in", INCH),
    WATER_COLUMNS("mm", 1e-3),
    WATER_COLUMNS("cm", 1e-2),
    WATER_COLUMNS("m", 1),
    WATER_COLUMNS("in", INCH),
    WATER_COLUMNS("ft", FOOT),
};

enum match { MATCH_NONE, MATCH_LOOSE, MATCH_EXACT };

static enum match match_spelling(const struct unit *unit, const char *spelling, const char *word)
{
    if (strcmp(spelling, word) == 0)
        return MATCH_EXACT;
    /* "MW" is a billion times "mW", but nobody means megabar by "MBAR". */
    if (spelling[0] == 'm' && word[0] == 'M' && unit->scale <= 1 && !text_same(word, "min"))
        return MATCH_NONE;
    return text_same(spelling, word) ? MATCH_LOOSE : MATCH_NONE;
}

static enum match match_unit(const struct unit *unit, const char *word)
{
    enum match match = match_spelling(unit, unit->name, word);

    for (const char *at = unit->others; *at && match == MATCH_NONE;) {
        char spelling[SENSORHAL_UNIT_SIZE];
        const size_t length = strcspn(at, ",");

        text_format(spelling, sizeof spelling, "%.*s", (int)length, at);
        match = match_spelling(unit, spelling, word);
        at += length + (at[length] == ',');
    }
    return match;
}

/* Blanks do not count, nor does letter case where only one unit fits: "mpa" is none. */
static const struct unit *find_unit(const char *text)
{
    char word[2 * SENSORHAL_UNIT_SIZE];
    const struct unit *loose = NULL;
    size_t loose_count = 0;
    size_t length = 0;

    for (; *text && length < sizeof word - 1; text++) {
        if (*text != ' ')
            word[length++] = *text;
    }
    word[length] = '\0';
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        const enum match match = match_unit(&units[i], word);

        if (match == MATCH_EXACT)
            return &units[i];
        if (match == MATCH_LOOSE) {
            loose = &units[i];
            loose_count++;
        }
    }
    return loose_count == 1 ? loose : NULL;
}

/* Says why `given` cannot stand for the unit `own`, and lists those that can. */
static sensorhal_status refuse(const char *given, const char *own, sensorhal_error *error)
{
    const struct unit *const given_unit = find_unit(given);
    const struct unit *const own_unit = find_unit(own);
    const char *separator = "; use one of ";

    if (*own == '\0')
        return FAIL(error, SENSORHAL_E_INVALID, "this is a plain number, which takes no \"%.32s\"",
                    given);
    if (!own_unit)
        return FAIL(error, SENSORHAL_E_INVALID, "cannot convert between \"%.32s\" and \"%.32s\"",
                    own, given);
    if (given_unit)
        error_set(error, SENSORHAL_E_INVALID, "%s is a unit of %s, not of %s", given_unit->name,
                  kind_names[given_unit->kind], kind_names[own_unit->kind]);
    else
        error_set(error, SENSORHAL_E_INVALID, "\"%.32s\" is not a unit of %s", given,
                  kind_names[own_unit->kind]);
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        if (units[i].kind == own_unit->kind) {
            error_append(error, "%s%s", separator, units[i].name);
            separator = ", ";
        }
    }
    return SENSORHAL_E_INVALID;
}

static bool find_conversion(const char *from, const char *to, struct conversion *conversion)
{
    const struct unit *const source = find_unit(from);
    const struct unit *const target = find_unit(to);

    if (!source || !target) {
        *conversion = (struct conversion){1, 0, to};
        return strcmp(from, to) == 0;
    }
    *conversion =
        (struct conversion){source->scale / target->scale,
                            (source->offset - target->offset) / target->scale, target->name};
    return source->kind == target->kind;
}

sensorhal_status unit_conversion(const char *from, const char *to, struct conversion *conversion,
                                 sensorhal_error *error)
{
    if (find_conversion(from, to, conversion))
        return SENSORHAL_OK;
    if (*from != '\0' && !find_unit(from) && find_unit(to))
        return refuse(from, to, error);
    return refuse(to, from, error);
}

/* Drops the rounding error, so that 140 °F is within a limit of 60 °C and 32 °F is 0 °C. */
static double convert(double value, const struct conversion *conversion)
{
    enum { TRUSTED_DIGITS = 14 };
    const double scaled = conversion->scale * value;
    const double result = scaled + conversion->offset;

    if (result == 0 || !isfinite(result) || (conversion->scale == 1 && conversion->offset == 0))
        return result;

    const double largest = fmax(fabs(result), fmax(fabs(scaled), fabs(conversion->offset)));
    const int cancelled = (int)(floor(log10(largest)) - floor(log10(fabs(result))));
    return cancelled < TRUSTED_DIGITS ? number_round(result, TRUSTED_DIGITS - cancelled) : 0;
}

sensorhal_status sensorhal_unit_convert(double value, const char *from, const char *to,
                                        double *result, sensorhal_error *error)
{
    struct conversion conversion;
    const sensorhal_status status =
        unit_conversion(from ? from : "", to ? to : "", &conversion, error);

    if (status == SENSORHAL_OK)
        *result = convert(value, &conversion);
    return status;
}

sensorhal_status unit_parse_value(const char *text, const char *unit, double *value,
                                  sensorhal_error *error)
{
    struct conversion conversion = {1, 0, unit};
    const char *suffix;
    double number;
    const sensorhal_status status = number_scan(text, &number, &suffix, error);

    if (status != SENSORHAL_OK)
        return status;
    if (*suffix != '\0' && !find_conversion(suffix, unit, &conversion)) {
        refuse(suffix, unit, error);
        error_prefix(error, "\"%.64s\": ", text);
        return SENSORHAL_E_INVALID;
    }
    number = convert(number, &conversion);
    if (!isfinite(number))
        return FAIL(error, SENSORHAL_E_INVALID, "\"%.64s\" is too large a number", text);
    *value = number;
    return SENSORHAL_OK;
}
