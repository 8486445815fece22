/* A stop gets through whatever can be got through, and reaches no other device. */
#include "tests/support/bench.h"

static sensorhal_status stop(sensorhal_device *device)
{
    return sensorhal_device_act(device, 0, SENSORHAL_STOP, &bench.error);
}

START_TEST(it_is_sent_to_a_device_whose_answers_are_lost)
{
    bench_start("ldd-tec:2");

    sensorhal_device *const device =
        bench_create((struct device_setup){.address = "mecom:2", .model = "LDD-1321"});
    SIM("fault lose");
    sensorhal_bus_set_timeout(bench.bus, 5);
    ASSERT_FAILS(stop(device), SENSORHAL_E_UNCONFIRMED, "switching laser off");
    AWAIT(strstr(SIM("changes mecom:2"), "2100:1=0; 2000:1=0"));
}

START_TEST(it_does_not_wait_for_the_device_to_be_opened)
{
    bench_start("tec:2");
    ASSERT_OK(stop(bench_create((struct device_setup){.address = "mecom:2", .model = "TEC-1122"})));
    ck_assert_str_eq(SIM("changes mecom:2"), "ES");
    ck_assert_double_eq(SIM_NUMBER("count mecom:2 requests"), 3);
}

static const char *const swaps[][3] = {
    {"ldd-tec:2", "tec:2", "fault lose on=?IF"},
    {"tec:2", "ldd-tec:2", "fault lose on=?IF"},
    {"ldd-tec:2", "tec:2", "fault lose on=?"},
    {"tec:2", "ldd-tec:2", "fault lose on=?"},
};

START_TEST(it_changes_nothing_on_another_family_that_will_not_say_what_it_is)
{
    bench_start(swaps[_i][0]);

    sensorhal_device *const device = bench_open("mecom:2");
    SIM("replace mecom:2 %s", swaps[_i][1]);
    SIM("%s", swaps[_i][2]);
    bench_expect_silence();
    ck_assert_int_ne(stop(device), SENSORHAL_OK);
    ck_assert_ptr_null(strstr(SIM("changes mecom:2"), "2000:1"));
    ck_assert_ptr_null(strstr(SIM("changes mecom:2"), "2010:1"));
}

START_TEST(it_finds_a_device_that_has_fallen_back_to_its_base_rate)
{
    bench_start_bus("tec:2,baud=1000000",
                    (struct bus_setup){.fast_baud = 1000000, .timeout_ms = 80});

    sensorhal_device *const device = bench_open("mecom:2");
    SIM("set mecom:2 baud 57600");
    if (_i == 1)
        SIM("fault lose");
    stop(device);
    AWAIT(strstr(SIM("changes mecom:2"), "ES"));
}

START_TEST(it_gets_past_a_connection_that_has_gone_silent)
{
    bench_start("--tcp tec:2");

    sensorhal_device *const device = bench_open("mecom:2");
    SIM("stall");
    bench_expect_silence();
    stop(device);
    AWAIT(strstr(SIM("changes mecom:2"), "ES"));
}

static const char *const refusals[][2] = {
    {"fault refuse on=ES code=3 count=1", "ES"},
    {"fault refuse on=ES code=3", "2010:1=0; 2010:2=0"},
};

START_TEST(a_refusal_does_not_end_it)
{
    bench_start("tec:2");

    sensorhal_device *const device = bench_open("mecom:2");
    SIM("%s", refusals[_i][0]);
    ASSERT_OK(stop(device));
    ck_assert_str_eq(SIM("changes mecom:2"), refusals[_i][1]);
}

void add_tests(TCase *tests)
{
    bench_use(tests);
    tcase_add_test(tests, it_is_sent_to_a_device_whose_answers_are_lost);
    tcase_add_test(tests, it_does_not_wait_for_the_device_to_be_opened);
    ADD_TABLE_TEST(tests, it_changes_nothing_on_another_family_that_will_not_say_what_it_is, swaps);
    tcase_add_loop_test(tests, it_finds_a_device_that_has_fallen_back_to_its_base_rate, 0, 2);
    tcase_add_test(tests, it_gets_past_a_connection_that_has_gone_silent);
    ADD_TABLE_TEST(tests, a_refusal_does_not_end_it, refusals);
}
