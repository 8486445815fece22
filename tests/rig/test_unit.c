/* Units, against the factors of NIST Special Publication 811 and of pressure tables. */
#include "lib/base/unit.h"
#include "tests/support/suite.h"

#include <math.h>

/* Every unit that a Meriam instrument can be set to, as it spells them, and the conventional. */
static const struct {
    const char *unit;
    double pascals;
} pressures[] = {
    {"PSI", 6894.757},    {"inW20C", 248.641}, {"inW4C", 249.082},   {"inW60F", 248.84},
    {"ftW20C", 2983.70},  {"ftW4C", 2988.98},  {"ftW60F", 2986.08},  {"mmW20C", 9.78907},
    {"mmW4C", 9.80638},   {"mmW60F", 9.79685}, {"cmW20C", 97.8907},  {"cmW4C", 98.0638},
    {"cmW60F", 97.9685},  {"mW20C", 9789.07},  {"mW4C", 9806.38},    {"mW60F", 9796.85},
    {"inHg0C", 3386.389}, {"mHg0C", 133322.4}, {"cmHg0C", 1333.224}, {"mmHg0C", 133.3224},
    {"torr", 133.3224},   {"kg/cm2", 98066.5}, {"kg/m2", 9.80665},   {"Pa", 1},
    {"hPa", 100},         {"kPa", 1000},       {"MPa", 1e6},         {"Bar", 1e5},
    {"mBar", 100},        {"ATM", 101325},     {"oz/in2", 430.9223}, {"lb/ft2", 47.88026},
    {"inH2O", 249.0889},  {"mmH2O", 9.80665},  {"mPa", 1e-3},        {"MBAR", 100},
};

START_TEST(pressure_units_have_their_published_size)
{
    double pascals = NAN;

    ck_assert_int_eq(sensorhal_unit_convert(1, pressures[_i].unit, "Pa", &pascals, NULL),
                     SENSORHAL_OK);
    ck_assert_double_eq_tol(pascals / pressures[_i].pascals, 1, 1e-5);
}
END_TEST

static const struct {
    const char *text;
    const char *unit;
    double value;
} values[] = {
    {"25", "°C", 25},          {"25C", "°C", 25},        {"25 deg C", "°C", 25},
    {"298.15K", "°C", 25},     {"273.25K", "°C", 0.1},   {"140°F", "°C", 60},
    {"32F", "°C", 0},          {"-40degF", "°C", -40},   {"491.67°R", "°C", 0},
    {"100°C", "°F", 212},      {"6 K/min", "°C/s", 0.1}, {"9°F/s", "°C/s", 5},
    {"150mA", "A", 0.15},      {"150 ma", "A", 0.15},    {"20uA", "mA", 0.02},
    {"20\u03bcA", "mA", 0.02}, {"4 mA DC", "mA", 4},     {"700mV", "V", 0.7},
    {"5mW", "W", 0.005},       {"100mA/s", "A/s", 0.1},  {"2min", "s", 120},
    {"50%", "%", 50},          {"1e3mbar", "kPa", 100},  {"3 rpm", "rpm", 3},
};

START_TEST(values_convert_without_a_rounding_error)
{
    sensorhal_error error = {0};
    double value = NAN;

    ck_assert_msg(unit_parse_value(values[_i].text, values[_i].unit, &value, &error) ==
                      SENSORHAL_OK,
                  "%s", error.message);
    ck_assert_double_eq(value, values[_i].value);
}
END_TEST

static const struct {
    const char *text;
    const char *unit;
    const char *cause;
} wrong_values[] = {
    {"25mA", "°C", "mA is a unit of current, not of temperature; use one of °C, K, °F, °R"},
    {"5MW", "W", "\"MW\" is not a unit of power"},
    {"5MA", "A", "\"MA\" is not a unit of current"},
    {"5mpa", "kPa", "\"mpa\" is not a unit of pressure"},
    {"5mW4C", "W", "a unit of pressure"},
    {"5K", "°C/s", "not of temperature change"},
    {"1V", "", "plain number"},
    {"1V", "rpm", "cannot convert"},
    {"25,5C", "°C", "decimal comma"},
    {"1e308MPa", "Pa", "too large"},
};

START_TEST(a_wrong_or_doubtful_unit_is_refused)
{
    sensorhal_error error;
    double value;

    ck_assert_int_eq(unit_parse_value(wrong_values[_i].text, wrong_values[_i].unit, &value, &error),
                     SENSORHAL_E_INVALID);
    ASSERT_CONTAINS(error.message, wrong_values[_i].cause);
}
END_TEST

START_TEST(a_conversion_gives_the_usual_spelling)
{
    struct conversion conversion;

    ck_assert_int_eq(unit_conversion("°C", "degf", &conversion, NULL), SENSORHAL_OK);
    ck_assert_str_eq(conversion.unit, "°F");
    ck_assert_double_eq_tol(conversion.scale, 1.8, 1e-12);
    ck_assert_double_eq_tol(conversion.offset, 32, 1e-12);
}
END_TEST

START_TEST(an_unknown_unit_converts_only_to_itself)
{
    sensorhal_error error;
    double value = 0;

    ck_assert_int_eq(sensorhal_unit_convert(1.0 / 3, "rpm", "rpm", &value, NULL), SENSORHAL_OK);
    ck_assert_double_eq(value, 1.0 / 3);
    ck_assert_int_eq(sensorhal_unit_convert(1, "rpm", "V", &value, &error), SENSORHAL_E_INVALID);
    ASSERT_CONTAINS(error.message, "\"rpm\" is not a unit of voltage");
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, pressure_units_have_their_published_size, pressures);
    ADD_TABLE_TEST(tests, values_convert_without_a_rounding_error, values);
    ADD_TABLE_TEST(tests, a_wrong_or_doubtful_unit_is_refused, wrong_values);
    tcase_add_test(tests, a_conversion_gives_the_usual_spelling);
    tcase_add_test(tests, an_unknown_unit_converts_only_to_itself);
}
