/* Numbers and durations as text. */
#include "tests/support/random.h"
#include "tests/support/suite.h"

#include <math.h>
#include <sensorhal.h>

static const struct {
    const char *text;
    double value;
} numbers[] = {
    {"25", 25},    {"-5.25", -5.25},   {"+3", 3},  {".5", 0.5},     {"5.", 5},
    {"1e3", 1000}, {"2.5E-3", 0.0025}, {"007", 7}, {"\u22124", -4}, {"-0", 0},
};

START_TEST(decimal_numbers_are_read)
{
    double value = NAN;

    ck_assert_int_eq(sensorhal_number_parse(numbers[_i].text, &value, NULL), SENSORHAL_OK);
    ck_assert_double_eq(value, numbers[_i].value);
    ck_assert(!signbit(value) == !signbit(numbers[_i].value));
}
END_TEST

struct refusal {
    const char *text;
    const char *cause;
};

static const struct refusal wrong_numbers[] = {
    {"", "missing"},          {"25,5", "decimal comma"},  {",5", "decimal comma"},
    {"1,000.5", "thousands"}, {"0x10", "not a decimal"},  {"-0X1p3", "not a decimal"},
    {"nan", "not a decimal"}, {"inf", "not a decimal"},   {"1e999", "too large"},
    {"1e", "not a decimal"},  {".", "not a decimal"},     {"1.2.3", "not a decimal"},
    {"--1", "not a decimal"}, {"1 000", "not a decimal"}, {"25C", "not a decimal"},
};

START_TEST(anything_else_is_refused_by_name)
{
    sensorhal_error error;
    double value = 7;

    ck_assert_int_eq(sensorhal_number_parse(wrong_numbers[_i].text, &value, &error),
                     SENSORHAL_E_INVALID);
    ASSERT_CONTAINS(error.message, wrong_numbers[_i].cause);
    ck_assert_double_eq(value, 7);
}
END_TEST

static const struct {
    double value;
    double resolution;
    const char *text;
} formats[] = {
    {25.648026F, 0, "25.648026"},
    {0.1F, 0, "0.1"},
    {-0.0, 0, "0"},
    {4294967295.0, 0, "4294967295"},
    {0.00001F, 0, "0.00001"},
    {99.9999999, 0, "100"},
    {1.5e-12, 0, "1.5e-12"},
    {3e38F, 0, "3e+38"},
    {-1.7976931348623157e308, 0, "-1.7976931348623157e+308"},
    {101.3254, 0.01F, "101.33"},
    {402.0798, 0.0099998, "402.08"},
    {101.3254, 0.0069, "101.325"},
    {2, 0.1, "2.0"},
    {-0.004, 0.01, "0.00"},
    {-0.006, 0.01, "-0.01"},
    {-0.5, 1, "0"},
    {101325, 68.9, "101320"},
    {-3, 100, "0"},
    {1e30, 0.01, "1e+30"},
    {0.25, 1e-40, "0.25"},
    {NAN, 0.1, "nan"},
    {-INFINITY, 0, "-inf"},
};

START_TEST(numbers_are_written)
{
    char text[SENSORHAL_NUMBER_SIZE];

    sensorhal_number_format(formats[_i].value, formats[_i].resolution, text);
    ck_assert_str_eq(text, formats[_i].text);
}
END_TEST

START_TEST(any_float_reads_back_as_itself)
{
    uint64_t seed = 1;

    for (int i = 0; i < 5000; i++) {
        const uint32_t bits = random_below(&seed, UINT32_MAX);
        char text[SENSORHAL_NUMBER_SIZE];
        double back = NAN;
        float value;

        memcpy(&value, &bits, sizeof value);
        sensorhal_number_parse(sensorhal_number_format(value, 0, text), &back, NULL);
        if (isfinite(value) && (float)back != value)
            ck_abort_msg("%a was written as %s", value, text);
    }
}
END_TEST

static const struct {
    const char *text;
    int64_t bare_unit_ns;
    int64_t ns;
} durations[] = {
    {"250ms", 0, 250000000},
    {"1.5s", 0, 1500000000},
    {"10 min", 0, 600000000000},
    {"2H", 0, 7200000000000},
    {"0", 0, 0},
    {"2", 1000000000, 2000000000},
    {"1.1ms", 0, 1100000},
    {"1d", 0, 86400000000000},
    {"1e-20s", 0, 1},
};

START_TEST(durations_are_read)
{
    int64_t ns = -1;

    ck_assert_int_eq(
        sensorhal_duration_parse(durations[_i].text, durations[_i].bare_unit_ns, &ns, NULL),
        SENSORHAL_OK);
    ck_assert_int_eq(ns, durations[_i].ns);
}
END_TEST

static const struct refusal wrong_durations[] = {
    {"100", "needs a unit"},  {"-1s", "negative"},        {"1,5s", "decimal comma"},
    {"5m", "not a duration"}, {"soon", "not a duration"}, {"1e30h", "100 years"},
    {"", "missing"},
};

START_TEST(wrong_durations_are_refused)
{
    sensorhal_error error;
    int64_t ns;

    ck_assert_int_eq(sensorhal_duration_parse(wrong_durations[_i].text, 0, &ns, &error),
                     SENSORHAL_E_INVALID);
    ASSERT_CONTAINS(error.message, wrong_durations[_i].cause);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, decimal_numbers_are_read, numbers);
    ADD_TABLE_TEST(tests, anything_else_is_refused_by_name, wrong_numbers);
    ADD_TABLE_TEST(tests, numbers_are_written, formats);
    tcase_add_test(tests, any_float_reads_back_as_itself);
    ADD_TABLE_TEST(tests, durations_are_read, durations);
    ADD_TABLE_TEST(tests, wrong_durations_are_refused, wrong_durations);
}
