/* A temperature at the end of its measuring range, on a controller that reports an error. */
#include "tests/support/bench.h"

#include <stdio.h>

static const struct {
    const char *device;
    const char *settings;
    const char *point;
    sensorhal_quality quality;
} cases[] = {
    {"tec", "4032:1=194,4033:1=-55,1000:1=-55,error=34", "tec1.temperature", SENSORHAL_BAD},
    {"tec", "4032:1=194,4033:1=-55,1000:1=200,error=33", "tec1.temperature", SENSORHAL_BAD},
    {"tec", "4032:1=-220,4033:1=200,1000:1=200,error=34", "tec1.temperature", SENSORHAL_BAD},
    {"tec", "5042:1=150,5043:1=-30,1001:1=-31,error=40", "tec1.sink_temperature", SENSORHAL_BAD},
    {"tec-old", "4032:1=194,4033:1=-55,1000:1=-55,error=34", "tec1.temperature", SENSORHAL_BAD},
    {"tec-old", "5042:1=150,5043:1=-30,1001:1=150,error=40", "tec1.sink_temperature",
     SENSORHAL_BAD},
    {"ldd-tec", "5042:1=150,5043:1=-30,1000:1=-30,error=40", "tec1.temperature", SENSORHAL_BAD},

    /* The limits are those of the input that is chosen. */
    {"tec", "6300:1=3,5042:2=90,5043:2=0,1000:1=95,error=40", "tec1.temperature", SENSORHAL_BAD},
    {"tec", "6300:2=1,4032:2=60,4033:2=0,1000:2=70,error=33", "tec2.temperature", SENSORHAL_BAD},
    {"tec", "6300:1=7,1000:1=300,error=11", "tec1.temperature", SENSORHAL_GOOD},
    {"tec", "6005:1=3,1000:1=300,error=11", "tec1.temperature", SENSORHAL_GOOD},

    /* A stopped controller, one without an error, and limits that say nothing. */
    {"tec", "1000:1=22,error=11", "tec1.temperature", SENSORHAL_GOOD},
    {"tec", "4032:1=194,4033:1=-55,1000:1=-55", "tec1.temperature", SENSORHAL_GOOD},
    {"tec", "4032:1=0,4033:1=0,1000:1=22,error=11", "tec1.temperature", SENSORHAL_GOOD},
    {"tec", "4032:1=inf,4033:1=30,1000:1=22,error=11", "tec1.temperature", SENSORHAL_GOOD},
    {"tec", "without=4032,1000:1=-55,error=11", "tec1.temperature", SENSORHAL_GOOD},
};

START_TEST(it_is_judged_by_state_and_limits)
{
    char words[128];

    snprintf(words, sizeof words, "%s:2,%s", cases[_i].device, cases[_i].settings);
    bench_start(words);
    ck_assert_int_eq(read_sample(bench_open("mecom:2"), cases[_i].point).quality,
                     cases[_i].quality);
}

START_TEST(it_is_good_again_when_the_sensor_is)
{
    bench_start("tec:2,4032:1=194,4033:1=-55,1000:1=-55,error=34");

    sensorhal_device *const device = bench_open("mecom:2");
    ck_assert_int_eq(read_sample(device, "tec1.temperature").quality, SENSORHAL_BAD);
    ck_assert_int_eq(read_sample(device, "tec1.sink_temperature").quality, SENSORHAL_GOOD);
    SIM("set mecom:2 1000:1 21");
    ck_assert_double_eq(value_of(device, "tec1.temperature"), 21);
}

void add_tests(TCase *tests)
{
    bench_use(tests);
    ADD_TABLE_TEST(tests, it_is_judged_by_state_and_limits, cases);
    tcase_add_test(tests, it_is_good_again_when_the_sensor_is);
}
