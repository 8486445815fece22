/* Suggestions for mistyped names. */
#include "tests/support/suite.h"

#include <sensorhal.h>

static const char *const names[] = {"port", "poll", NULL, "tec1.target", "tec1.temperature"};

static const struct {
    const char *word;
    int index;
} words[] = {
    {"prot", 0},          {"PORT", 0},           {"pol", 1},   {"polll", 1}, {"tec1.traget", 3},
    {"tec1.temp", 4},     {"tec1temperatur", 4}, {"baud", -1}, {"p", -1},    {"", -1},
    {"laser.enable", -1},
};

START_TEST(only_a_near_miss_gets_a_suggestion)
{
    ck_assert_int_eq(sensorhal_name_suggest(words[_i].word, names, 5), words[_i].index);
}
END_TEST

START_TEST(a_very_long_word_gets_none)
{
    char word[4096] = "";

    memset(word, 'p', sizeof word - 1);
    ck_assert_int_eq(sensorhal_name_suggest(word, names, 5), -1);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, only_a_near_miss_gets_a_suggestion, words);
    tcase_add_test(tests, a_very_long_word_gets_none);
}
