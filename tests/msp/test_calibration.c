/* Changes of one step: zero, restore, the recalibration state, reset, and any command. */
#include "tests/msp/instant.h"

START_TEST(zero_takes_the_present_reading)
{
    sensorhal_device *const device = instant_m330("p1=3,p1.unit=25");

    ASSERT_OK(sensorhal_device_act(device, P1, SENSORHAL_ZERO, &bench.error));
    ck_assert_double_eq(latest_sample(device, "p1.pressure").value, 0);
    SIM("set msp:0x40 p1 100");
    ASSERT_FAILS(sensorhal_device_act(device, P1, SENSORHAL_ZERO, &bench.error),
                 SENSORHAL_E_REFUSED, "too far from zero");
    ck_assert_int_eq(bench.error.device_code, SENSORHAL_MSP_TOO_FAR_FROM_ZERO);
    ck_assert_double_eq(value_of(device, "p1.pressure"), 97);
    ASSERT_CHANGES("zero p1; zero p1 refused");
}

START_TEST(two_channels_are_zeroed_in_one_request)
{
    sensorhal_device *const device = instant_m330("sensors=2,p1=3,p2=100");
    int32_t statuses[2];

    ASSERT_FAILS(sensorhal_msp_zero(device, (int[]){P2, P1}, 2, statuses, &bench.error),
                 SENSORHAL_E_REFUSED, "p2 was not zeroed; p1 was zeroed");
    ck_assert(statuses[0] == 0x41 && statuses[1] == 0);
    ASSERT_CONTAINS(instant_last_request(), "80 00 00 03 40 06 30 00 00 00");
    SIM("set msp:0x40 p2 1");
    ASSERT_OK(sensorhal_msp_zero(device, (int[]){P1, P2}, 2, NULL, &bench.error));
    ASSERT_CHANGES("zero p1; zero p2 refused; zero p1; zero p2");
    ASSERT_FAILS(sensorhal_msp_zero(device, NULL, 0, NULL, &bench.error), SENSORHAL_E_INVALID,
                 "name a channel");
}

START_TEST(in_another_order_they_are_zeroed_one_by_one)
{
    sensorhal_device *const device = instant_m330("sensors=2,p1=3,p2=100,groups=reversed");
    int32_t statuses[2];

    ASSERT_FAILS(sensorhal_msp_zero(device, (int[]){P1, P2}, 2, statuses, &bench.error),
                 SENSORHAL_E_REFUSED, "p1 was zeroed; p2 was not zeroed");
    ck_assert(statuses[0] == 0 && statuses[1] == 0x41);
    ASSERT_CHANGES("zero p1; zero p2 refused");
    SIM("fault lose on=zero skip=1");
    ASSERT_FAILS(sensorhal_msp_zero(device, (int[]){P1, P2}, 2, statuses, &bench.error),
                 SENSORHAL_E_UNCONFIRMED, "outcome is unknown; p1 was zeroed");
    ck_assert(statuses[0] == 0 && statuses[1] == -1);
}

static const char *const losses[] = {"lose", "corrupt", "short", "long", "mismatch"};

START_TEST(a_change_without_a_good_answer_is_not_repeated)
{
    sensorhal_device *const device = instant_m330("p1=3");
    int32_t status = 0;

    SIM("fault %s on=zero", losses[_i]);
    SIM("fault %s on=restore", losses[_i]);
    SIM("fault %s on=peaks", losses[_i]);
    SIM("fault %s on=recal-state", losses[_i]);
    ASSERT_FAILS(sensorhal_msp_zero(device, (int[]){P1}, 1, &status, &bench.error),
                 SENSORHAL_E_UNCONFIRMED, "outcome is unknown");
    ck_assert_int_eq(status, -1);
    ASSERT_FAILS(sensorhal_device_act(device, P1, SENSORHAL_ZERO, &bench.error),
                 SENSORHAL_E_UNCONFIRMED, "outcome is unknown");
    ASSERT_FAILS(sensorhal_msp_restore(device, P1, SENSORHAL_MSP_RESTORE_ALL, &bench.error),
                 SENSORHAL_E_UNCONFIRMED, "outcome is unknown");
    ASSERT_FAILS(sensorhal_device_act(device, P1, SENSORHAL_RESET_PEAKS, &bench.error),
                 SENSORHAL_E_UNCONFIRMED, "outcome is unknown");
    ASSERT_FAILS(sensorhal_msp_set_recal_state(device, P1, true, &bench.error),
                 SENSORHAL_E_UNCONFIRMED, "outcome is unknown");
    ASSERT_CHANGES("zero p1; zero p1; restore p1 0; peaks p1; recal-state p1 1");
}

START_TEST(a_discarded_change_is_sent_again)
{
    sensorhal_device *const device = instant_m330("p1=3");

    SIM("fault refuse on=zero count=1 code=%d", _i);
    ASSERT_OK(sensorhal_device_act(device, P1, SENSORHAL_ZERO, &bench.error));
    ck_assert_double_eq(SIM_NUMBER("count msp:0x40 faults"), 1);
    ASSERT_CHANGES("zero p1");
}

START_TEST(restore_has_three_forms)
{
    sensorhal_device *const device = instant_m330("");

    ASSERT_OK(sensorhal_msp_restore(device, P1, SENSORHAL_MSP_RESTORE_ALL, &bench.error));
    ASSERT_OK(sensorhal_msp_restore(device, P1, SENSORHAL_MSP_RESTORE_POINTS, &bench.error));
    ASSERT_OK(sensorhal_msp_restore(device, P1, SENSORHAL_MSP_RESTORE_RECAL, &bench.error));
    ASSERT_CONTAINS(instant_last_request(), "80 00 00 03 40 06 11 02 00 00");
    ASSERT_FAILS(sensorhal_msp_restore(device, P1, (sensorhal_msp_restore_form)3, &bench.error),
                 SENSORHAL_E_INVALID, "no form 3");
    ASSERT_FAILS(sensorhal_msp_restore(device, P2, SENSORHAL_MSP_RESTORE_ALL, &bench.error),
                 SENSORHAL_E_NOT_FOUND, "absent");
    ASSERT_CHANGES("restore p1 0; restore p1 1; restore p1 2");
    SIM("set msp:0x40 p1.refusal 0x40");
    ASSERT_FAILS(sensorhal_msp_restore(device, P1, SENSORHAL_MSP_RESTORE_ALL, &bench.error),
                 SENSORHAL_E_REFUSED, "not allowed");
}

START_TEST(the_state_is_read_and_set)
{
    sensorhal_device *const device = instant_m330("");
    bool enabled = true;

    ASSERT_OK(sensorhal_msp_get_recal_state(device, P1, &enabled, &bench.error));
    ck_assert(!enabled);
    ASSERT_OK(sensorhal_msp_set_recal_state(device, P1, true, &bench.error));
    ASSERT_OK(sensorhal_msp_get_recal_state(device, P1, &enabled, &bench.error));
    ck_assert(enabled);
    ASSERT_CHANGES("recal-state p1 1");

    instant_alter(0x06, 0x17, 5, 1);
    ASSERT_FAILS(sensorhal_msp_set_recal_state(device, P1, false, &bench.error),
                 SENSORHAL_E_UNCONFIRMED, "does not echo");
    instant_alter(0x06, 0x17, 5, 2);
    ASSERT_FAILS(sensorhal_msp_get_recal_state(device, P1, &enabled, &bench.error),
                 SENSORHAL_E_PROTOCOL, "has no state");
}

START_TEST(a_reset_waits_until_the_module_is_back)
{
    sensorhal_device *const device = instant_m330("p1=100,restart-time=300ms");

    ASSERT_OK(sensorhal_device_act(device, BOARD, SENSORHAL_RESET, &bench.error));
    ck_assert_double_eq_tol(value_of(device, "p1.pressure"), 100, 1e-3);
    ASSERT_CHANGES("reset");
}

START_TEST(a_response_can_be_suppressed)
{
    sensorhal_device *const device = instant_m330("p1=100");
    sensorhal_bus_counters counters;

    ASSERT_OK(
        sensorhal_msp_send(device, (uint8_t[]){0x03, 0x11, 0}, (uint8_t[]){27}, 1, &bench.error));
    ASSERT_CONTAINS(instant_last_request(), "80 00 01 03 40 03 11 00 80 00");
    ck_assert_double_eq_tol(value_of(device, "p1.pressure"), 100, 1e-3);
    ASSERT_CHANGES("set-unit p1 27");
    sensorhal_bus_get_counters(bench.bus, &counters);
    ck_assert(counters.timeouts == 0 && counters.answers == counters.transactions - 1);
}

START_TEST(the_guides_own_request_is_sent_byte_for_byte)
{
    uint8_t answer[SENSORHAL_MSP_DATA_MAX];
    size_t size;

    instant_start("m1500:0x28,epi=0x2a,temperature=32.1245766");

    sensorhal_device *const device = bench_open("msp:0x28.0xf0.0x2a");
    ASSERT_OK(sensorhal_msp_query(device, (uint8_t[]){0x04, 0x80, 0}, NULL, 0, answer, &size,
                                  &bench.error));
    ck_assert_str_eq(instant_last_request(),
                     "80 01 00 03 28 04 80 00 00 00 D5 21 03 80 80 28 F0 2A");
    ck_assert_uint_eq(size, 8);
    ck_assert_mem_eq(answer, "\x00\x01\x02\x00\x91\x7F\x00\x42", 8);
    ASSERT_FAILS(
        sensorhal_msp_query(device, (uint8_t[]){0x07, 0, 0}, NULL, 0, answer, &size, &bench.error),
        SENSORHAL_E_UNSUPPORTED, "no such command");
    ASSERT_FAILS(sensorhal_msp_send(device, answer, answer, 256, &bench.error), SENSORHAL_E_INVALID,
                 "at most 255");
}

START_TEST(only_what_the_guide_lists_counts_as_reading)
{
    static const uint8_t reads[][3] = {{2, 0, 0x11}, {3, 0x10}, {3, 0x22},
                                       {4, 0x10},    {4, 0xB2}, {4, 0x83}};
    static const uint8_t others[][3] = {{0},       {2, 0x80}, {3, 0x11}, {4, 0x11},
                                        {4, 0x14}, {5},       {6, 0x17}};

    for (size_t i = 0; i < sizeof reads / sizeof reads[0]; i++)
        ck_assert(sensorhal_msp_only_reads(reads[i]));
    for (size_t i = 0; i < sizeof others / sizeof others[0]; i++)
        ck_assert(!sensorhal_msp_only_reads(others[i]));
}

void add_tests(TCase *tests)
{
    bench_use(tests);
    tcase_add_test(tests, zero_takes_the_present_reading);
    tcase_add_test(tests, two_channels_are_zeroed_in_one_request);
    tcase_add_test(tests, in_another_order_they_are_zeroed_one_by_one);
    ADD_TABLE_TEST(tests, a_change_without_a_good_answer_is_not_repeated, losses);
    tcase_add_loop_test(tests, a_discarded_change_is_sent_again, 1, 4);
    tcase_add_test(tests, restore_has_three_forms);
    tcase_add_test(tests, the_state_is_read_and_set);
    tcase_add_test(tests, a_reset_waits_until_the_module_is_back);
    tcase_add_test(tests, a_response_can_be_suppressed);
    tcase_add_test(tests, the_guides_own_request_is_sent_byte_for_byte);
    tcase_add_test(tests, only_what_the_guide_lists_counts_as_reading);
}
