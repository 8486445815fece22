/* The command's building blocks for output: safe text, tables, CSV, JSON, times and trends. */
#include "tests/support/suite.h"
#include "tools/cli/commands/watch/trend.h"
#include "tools/cli/output/csv.h"
#include "tools/cli/output/fit.h"
#include "tools/cli/output/jsonl.h"
#include "tools/cli/output/table.h"
#include "tools/cli/output/terminal.h"
#include "tools/common/clock.h"
#include "tools/common/text.h"

#include <math.h>

struct change {
    const char *from;
    const char *to;
};

static const struct change unsafe_texts[] = {
    {"25 °C 温度", "25 °C 温度"},
    {"\033[2Jx\r\n", "?[2Jx??"},
    {"\xC2\x9Bm", "??m"},              /* CSI as one character. */
    {"a\xE2\x80\xA8z", "a???z"},       /* A line separator. */
    {"caf\xE9 \xB0", "caf? ?"},        /* Latin-1. */
    {"\xC0\xAF\xED\xA0\x80", "?????"}, /* An overlong form, and half a surrogate pair. */
    {"cut \xE2\x82", "cut ??"},
};

START_TEST(text_is_made_safe_for_a_terminal)
{
    char text[64];

    snprintf(text, sizeof text, "%s", unsafe_texts[_i].from);
    ck_assert_str_eq(make_safe(text), unsafe_texts[_i].to);
}
END_TEST

START_TEST(text_is_cut_between_characters)
{
    ck_assert_uint_eq(text_fit("°C", 1), 2);
    ck_assert_uint_eq(text_fit("温度", 3), 3);
    ck_assert_uint_eq(text_fit("abc", 80), 3);
}
END_TEST

START_TEST(a_table_aligns_by_columns_and_not_by_bytes)
{
    char text[256] = "";
    FILE *const out = fmemopen(text, sizeof text, "w");
    struct table table = {.layout = "lrull"};

    table_row(&table, (const char *[]){"温度", "25.5", "°C", "", "x"});
    table_row(&table, (const char *[]){"p", "1", "kPa", "", "y"});
    table_row(&table, (const char *[]){"a\tb", "on", "", "", ""});
    ck_assert_int_eq(table_print(&table, out), 0);
    fclose(out);
    ck_assert_str_eq(text, "温度  25.5 °C   x\n"
                           "p        1 kPa  y\n"
                           "a?b     on\n");
}
END_TEST

static const struct change cells[] = {
    {"tec-1.target [°C]", "tec-1.target [°C]"},
    {"=1+1", "'=1+1"},
    {"+1", "'+1"},
    {"-2+3", "'-2+3"},
    {"@SUM(A1)", "'@SUM(A1)"},
    {" =1", " '=1"},
    {"\t=1", "?=1"},
    {"a,\"b\"", "\"a,\"\"b\"\"\""},
    {"a;=1", "\"a;'=1\""},
};

START_TEST(a_csv_cell_stays_text)
{
    char text[64] = "";
    FILE *const out = fmemopen(text, sizeof text, "w");

    csv_write_text(out, cells[_i].from);
    fclose(out);
    ck_assert_str_eq(text, cells[_i].to);
}
END_TEST

static const struct {
    double value;
    const char *line;
} numbers[] = {
    {25.648025512695312, "[25.648026]\n"}, /* The vendor's example, 0x41CD2F28. */
    {0.1F, "[0.1]\n"},
    {-5, "[-5]\n"},
    {2147483647, "[2147483647]\n"},
    {1.5e-9F, "[1.5e-9]\n"},
    {NAN, "[null]\n"},
    {-INFINITY, "[null]\n"},
};

START_TEST(a_json_number_has_the_digits_that_the_device_has)
{
    char text[64] = "";
    FILE *const out = fmemopen(text, sizeof text, "w");

    ck_assert_int_eq(jsonl_write(json_pack("[o]", to_json_number(numbers[_i].value)), out), 0);
    fclose(out);
    ck_assert_str_eq(text, numbers[_i].line);
}
END_TEST

START_TEST(a_time_is_cut_to_the_millisecond)
{
    char text[UTC_TEXT_SIZE];

    /* date -u -d @1767268800 */
    ck_assert_str_eq(utc_text(INT64_C(1767268800999999999), text), "2026-01-01T12:00:00.999Z");
}
END_TEST

START_TEST(a_trend_shows_its_newest_values_and_their_gaps)
{
    static const double newest[] = {10, 13, NAN, 16};
    struct trend trend = {0};
    char text[TREND_TEXT_SIZE];

    for (int i = 0; i < 2 * TREND_LENGTH; i++)
        trend_add(&trend, 1000);
    ck_assert_str_eq(trend_draw(&trend, 2, text), "▁▁");
    for (size_t i = 0; i < sizeof newest / sizeof newest[0]; i++)
        trend_add(&trend, newest[i]);
    ck_assert_str_eq(trend_draw(&trend, 4, text), "▁▄ ▇");
    ck_assert_uint_eq(text_width(trend_draw(&trend, 500, text), SIZE_MAX), TREND_LENGTH);
}
END_TEST

struct fitting {
    const char *text;
    size_t columns;
    const char *fitted;
};

static const struct fitting sentences[] = {
    {"no answer at 57600 baud", 23, "no answer at 57600 baud"},
    {"no answer at 57600 baud", 22, "no answer at…"},
    {"no answer at 57600 baud", 16, "no answer at…"},
    {"no answer at 57600 baud", 12, "no answer…"},
    {"125 more points", 3, "…"},
    {"125 more points", 0, ""},
};

START_TEST(a_sentence_loses_whole_words_and_no_number_its_unit)
{
    char text[64];

    copy_text(text, sizeof text, sentences[_i].text);
    ck_assert_str_eq(fit_sentence(text, sentences[_i].columns), sentences[_i].fitted);
}
END_TEST

static const struct fitting names[] = {
    {"oven.tec1.target", 16, "oven.tec1.target"},
    {"chamber_left_a.tec1.temperature", 17, "ch…_a.tec1.tem…re"},
    {"温度温度温度温度.p1.min", 13, "温…度.p1.min"},
    {"oven.tec1.target", 6, "ove…et"},
    {"oven.tec1.target", 0, ""},
};

START_TEST(a_name_keeps_both_ends_of_each_part)
{
    char text[64];

    ck_assert_str_eq(fit_name(names[_i].text, names[_i].columns, text), names[_i].fitted);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, text_is_made_safe_for_a_terminal, unsafe_texts);
    tcase_add_test(tests, text_is_cut_between_characters);
    ADD_TABLE_TEST(tests, a_sentence_loses_whole_words_and_no_number_its_unit, sentences);
    ADD_TABLE_TEST(tests, a_name_keeps_both_ends_of_each_part, names);
    tcase_add_test(tests, a_table_aligns_by_columns_and_not_by_bytes);
    ADD_TABLE_TEST(tests, a_csv_cell_stays_text, cells);
    ADD_TABLE_TEST(tests, a_json_number_has_the_digits_that_the_device_has, numbers);
    tcase_add_test(tests, a_time_is_cut_to_the_millisecond);
    tcase_add_test(tests, a_trend_shows_its_newest_values_and_their_gaps);
}
