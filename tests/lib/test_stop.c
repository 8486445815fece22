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
    ASSERT_FAILS(stop(device), SENSORHAL_E_UNCONFIRMED, "sent all the same");
    AWAIT(strstr(SIM("changes mecom:2"), "2100:1=0; ES"));
    ck_assert_ptr_null(strstr(SIM("changes mecom:2"), "2000:1"));
}

START_TEST(a_silent_tec_in_a_laser_drivers_place_is_stopped_and_keeps_its_mode)
{
    bench_start("ldd-tec:2");

    sensorhal_device *const device = bench_open("mecom:2");
    SIM("replace mecom:2 tec:2,2010:1=1");
    SIM("fault lose");
    bench_expect_silence();
    ASSERT_FAILS(stop(device), SENSORHAL_E_UNCONFIRMED, "sent all the same");
    AWAIT(SIM_NUMBER("get mecom:2 104") == 3);
    ck_assert_ptr_null(strstr(SIM("changes mecom:2"), "2000:1"));
}

START_TEST(it_is_sent_to_a_silent_device_of_no_known_model)
{
    bench_start("tec:2");
    SIM("fault lose");
    bench_expect_silence();
    ASSERT_FAILS(stop(bench_create((struct device_setup){.address = "mecom:2"})),
                 SENSORHAL_E_UNCONFIRMED, "sent all the same");
    AWAIT(SIM_NUMBER("get mecom:2 104") == 3);
}

START_TEST(it_is_confirmed_by_the_state_when_its_own_answers_are_lost)
{
    bench_start("tec:2");

    sensorhal_device *const device = bench_open("mecom:2");
    SIM("fault lose on=ES");
    bench_expect_silence();
    AWAIT(stop(device) == SENSORHAL_OK);
    ck_assert_double_eq(SIM_NUMBER("get mecom:2 104"), 3);
}

START_TEST(it_is_not_done_while_the_device_does_not_show_it)
{
    bench_start("ldd:2,2100:1=1");

    sensorhal_device *const device = bench_open("mecom:2");
    SIM("fault ignore on=VS");
    bench_expect_silence();
    ck_assert_int_ne(stop(device), SENSORHAL_OK);
    SIM("heal");
    SIM("fault lose on=?VR");
    ASSERT_FAILS(stop(device), SENSORHAL_E_UNCONFIRMED, "outcome is unknown");
}

static void swap_at_emergency_stop(const sensorhal_bus *bus, sensorhal_trace_kind kind,
                                   const char *text, void *swapped)
{
    (void)bus;
    if (kind == SENSORHAL_TRACE_RECEIVED && strstr(text, "+01") && !*(bool *)swapped) {
        *(bool *)swapped = true;
        SIM("replace mecom:2 ldd-tec:2,2100:1=1");
    }
}

START_TEST(a_refusal_by_another_family_does_not_lead_to_its_parameters)
{
    bool swapped = false;

    bench_start("tec:2,without=ES");

    sensorhal_device *const device = bench_open("mecom:2");
    sensorhal_bus_set_trace(bench.bus, swap_at_emergency_stop, &swapped);
    ASSERT_FAILS(stop(device), SENSORHAL_E_UNCONFIRMED, "another model");
    sensorhal_bus_set_trace(bench.bus, NULL, NULL);
    ck_assert_str_eq(SIM("changes mecom:2"), "");
}

/* A TEC-1091 is taken to have one channel, whatever its firmware answers for. */
START_TEST(it_covers_a_hidden_channel)
{
    bench_start("tec:2,model=1091,channels=2,without=ES");

    sensorhal_device *const device = bench_open("mecom:2");
    ck_assert(!sensorhal_device_channel_name(device, 2, (char[SENSORHAL_NAME_SIZE]){0}));
    SIM("set mecom:2 2010:2 1");
    ASSERT_OK(stop(device));
    ck_assert_double_eq(SIM_NUMBER("get mecom:2 2010:2"), 0);
}

static const char *const mixed_lines[] = {
    "tec:2,2010:1=1 ldd-tec:3,2100:1=1,delay=30ms",
    "tec:2,2010:1=1,delay=30ms ldd-tec:3,2100:1=1",
};

START_TEST(at_address_0_it_reaches_both_families_and_is_not_called_done)
{
    bench_start(mixed_lines[_i]);
    ASSERT_FAILS(stop(bench_create((struct device_setup){.address = "mecom:0"})),
                 SENSORHAL_E_UNCONFIRMED, "more than one");
    ck_assert_double_eq(SIM_NUMBER("get mecom:2 104"), 3);
    ck_assert_double_eq(SIM_NUMBER("get mecom:3 2100:1"), 0);
    ck_assert_ptr_null(strstr(SIM("changes all"), "2000:1"));
}

START_TEST(at_address_0_it_is_done_for_a_device_that_is_alone)
{
    bench_start("ldd-tec:3,2100:1=1,2000:1=1");
    ASSERT_OK(stop(bench_open("mecom:0")));
    ck_assert_str_eq(SIM("changes mecom:3"), "2100:1=0; 2000:1=0");
}

START_TEST(it_does_not_wait_for_the_device_to_be_opened)
{
    bench_start("tec:2");
    ASSERT_OK(stop(bench_create((struct device_setup){.address = "mecom:2", .model = "TEC-1122"})));
    ck_assert_str_eq(SIM("changes mecom:2"), "ES");
    ck_assert_double_le(SIM_NUMBER("count mecom:2 values"), 10); /* Opening reads over 40. */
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
    tcase_add_test(tests, a_silent_tec_in_a_laser_drivers_place_is_stopped_and_keeps_its_mode);
    tcase_add_test(tests, it_is_sent_to_a_silent_device_of_no_known_model);
    tcase_add_test(tests, it_is_confirmed_by_the_state_when_its_own_answers_are_lost);
    tcase_add_test(tests, it_is_not_done_while_the_device_does_not_show_it);
    tcase_add_test(tests, a_refusal_by_another_family_does_not_lead_to_its_parameters);
    tcase_add_test(tests, it_covers_a_hidden_channel);
    ADD_TABLE_TEST(tests, at_address_0_it_reaches_both_families_and_is_not_called_done,
                   mixed_lines);
    tcase_add_test(tests, at_address_0_it_is_done_for_a_device_that_is_alone);
    tcase_add_test(tests, it_does_not_wait_for_the_device_to_be_opened);
    ADD_TABLE_TEST(tests, it_changes_nothing_on_another_family_that_will_not_say_what_it_is, swaps);
    tcase_add_loop_test(tests, it_finds_a_device_that_has_fallen_back_to_its_base_rate, 0, 2);
    tcase_add_test(tests, it_gets_past_a_connection_that_has_gone_silent);
    ADD_TABLE_TEST(tests, a_refusal_does_not_end_it, refusals);
}
