/* Measurements: modes, statuses, several channels at once, and answers that must not count. */
#include "tests/msp/instant.h"

#include <math.h>

static sensorhal_status measure(sensorhal_device *device, sensorhal_msp_mode mode, int channel,
                                sensorhal_msp_measurement *measurement)
{
    return sensorhal_msp_measure(device, mode, &channel, 1, measurement, &bench.error);
}

START_TEST(the_four_modes_give_what_they_have)
{
    sensorhal_device *const device = instant_m330("p1=100,p1.unit=25,p1.range=400");
    sensorhal_msp_measurement is;

    SIM("set msp:0x40 p1 300");
    ASSERT_OK(measure(device, SENSORHAL_MSP_PLAIN, P1, &is));
    ck_assert(is.value == 300 && isnan(is.minimum) && isnan(is.maximum) && is.scaled == -1);
    ck_assert(is.accuracy_decimals == 2 && is.precision_decimals == 3 && is.channel == P1);
    ck_assert_str_eq(is.unit, "kPa");

    SIM("set msp:0x40 p1 200");
    ASSERT_OK(measure(device, SENSORHAL_MSP_PEAKS, P1, &is));
    ck_assert(is.value == 200 && is.minimum == 100 && is.maximum == 300 && is.scaled == -1);
    ASSERT_OK(measure(device, SENSORHAL_MSP_SCALED, P1, &is));
    ck_assert(is.value == 200 && is.minimum == 100 && is.maximum == 300 && is.scaled == 32768);
    ck_assert_double_eq_tol(read_sample(device, "p1.min").resolution, 0.001, 1e-12);
    ASSERT_CHANGES("");

    ASSERT_OK(measure(device, SENSORHAL_MSP_RESET_PEAKS, P1, &is));
    ck_assert(is.value == 200 && value_of(device, "p1.min") == 200 &&
              value_of(device, "p1.max") == 200);
    ASSERT_OK(sensorhal_device_act(device, P1, SENSORHAL_RESET_PEAKS, &bench.error));
    ASSERT_CHANGES("peaks p1; peaks p1");
}

/* Each that the guide lists, and one that it does not. */
static const struct {
    int code;
    sensorhal_quality quality;
    const char *words;
} statuses[] = {
    {0x01, SENSORHAL_BAD, "no such unit"},
    {0x02, SENSORHAL_BAD, "no such data"},
    {0x03, SENSORHAL_BAD, "sensor is absent"},
    {0x04, SENSORHAL_BAD, "its memory"},
    {0x05, SENSORHAL_BAD, "channel cannot"},
    {0x06, SENSORHAL_BAD, "data is invalid"},
    {0x0F, SENSORHAL_BAD, "general failure"},
    {0x14, SENSORHAL_UNCERTAIN, "calibration has expired"},
    {0x20, SENSORHAL_UNCERTAIN, "reading is a little over range"},
    {0x21, SENSORHAL_BAD, "reading is far over range"},
    {0x22, SENSORHAL_UNCERTAIN, "temperature is a little over range"},
    {0x23, SENSORHAL_BAD, "temperature is far over range"},
    {0x30, SENSORHAL_BAD, "too low"},
    {0x31, SENSORHAL_BAD, "too high"},
    {0x40, SENSORHAL_BAD, "not allowed"},
    {0x41, SENSORHAL_BAD, "too far from zero"},
    {0x42, SENSORHAL_BAD, "outside the range"},
    {0x43, SENSORHAL_BAD, "too far from the point"},
    {0x44, SENSORHAL_BAD, "script"},
    {0x45, SENSORHAL_BAD, "store of recalibration points"},
    {0x46, SENSORHAL_BAD, "out of sequence"},
    {0x77, SENSORHAL_BAD, "does not list"},
};

START_TEST(an_individual_status_is_a_quality_with_words)
{
    sensorhal_device *const device = instant_m330("p1=100");
    const bool bad = statuses[_i].quality == SENSORHAL_BAD;
    sensorhal_msp_measurement is;
    char fault[256];

    SIM("set msp:0x40 p1.status %d", statuses[_i].code);

    const sensorhal_sample sample = read_sample(device, "p1.pressure");
    ck_assert_int_eq(sample.quality, statuses[_i].quality);
    ck_assert(bad ? isnan(sample.value) : fabs(sample.value - 100) < 1e-3);
    ck_assert_int_eq(read_sample(device, "board.temperature").quality, SENSORHAL_GOOD);

    ASSERT_OK(measure(device, SENSORHAL_MSP_SCALED, P1, &is));
    ck_assert(is.quality == sample.quality && is.status == statuses[_i].code);
    ck_assert(!isnan(is.value) == !bad && !isnan(is.maximum) == !bad && (is.scaled < 0) == bad);

    ASSERT_OK(sensorhal_device_read_fault(device, fault, sizeof fault, &bench.error));
    ASSERT_CONTAINS(fault, "p1: ");
    ASSERT_CONTAINS(fault, statuses[_i].words);
}

static const struct {
    int code;
    sensorhal_status status;
    const char *words;
} refusals[] = {
    {0x01, SENSORHAL_E_BUSY, "busy"},
    {0x02, SENSORHAL_E_BUSY, "bad CRC"},
    {0x03, SENSORHAL_E_BUSY, "only part"},
    {0x10, SENSORHAL_E_UNSUPPORTED, "no such command"},
    {0x11, SENSORHAL_E_UNSUPPORTED, "no such form"},
    {0x12, SENSORHAL_E_UNSUPPORTED, "argument"},
    {0x13, SENSORHAL_E_REFUSED, "mode does not allow the command"},
    {0x14, SENSORHAL_E_REFUSED, "mode does not allow this form"},
    {0x15, SENSORHAL_E_REFUSED, "mode does not allow the command's argument"},
    {0xF0, SENSORHAL_E_REFUSED, "self-test"},
    {0x77, SENSORHAL_E_REFUSED, "does not list"},
};

START_TEST(a_general_status_is_an_error_with_words)
{
    sensorhal_device *const device = instant_m330("p1=0");

    SIM("fault refuse on=zero code=%d", refusals[_i].code);
    ASSERT_FAILS(sensorhal_device_act(device, P1, SENSORHAL_ZERO, &bench.error),
                 refusals[_i].status, refusals[_i].words);
    ck_assert_int_eq(bench.error.device_code, 0x100 + refusals[_i].code);
    ASSERT_CONTAINS(sensorhal_msp_code_text(bench.error.device_code), refusals[_i].words);
    if (refusals[_i].status == SENSORHAL_E_BUSY)
        return;
    SIM("fault refuse on=measure code=%d", refusals[_i].code);
    ck_assert_int_eq(read_sample(device, "p1.pressure").quality, SENSORHAL_BAD);
}

START_TEST(an_instruments_own_nan_is_bad)
{
    sensorhal_device *const device = instant_m330("p1=1.5,p1.unit=25");
    sensorhal_msp_measurement is;

    instant_alter_float(0x04, 0x12, 4, NAN);
    ck_assert_int_eq(read_sample(device, "p1.pressure").quality, SENSORHAL_BAD);
    ASSERT_OK(measure(device, SENSORHAL_MSP_PEAKS, P1, &is));
    ck_assert_int_eq(is.quality, SENSORHAL_BAD);
}

static const char *const groupings[] = {"all", "first", "none"};

START_TEST(channels_keep_their_values_however_they_are_grouped)
{
    sensorhal_device *const device =
        instant_m330("sensors=2,p1=10,p2=20,temperature=30,p1.unit=25,p2.unit=25");
    const sensorhal_point points[] = {SENSORHAL_MEASUREMENT(P2, 0), SENSORHAL_MEASUREMENT(BOARD, 0),
                                      SENSORHAL_MEASUREMENT(P1, 0)};
    const int channels[] = {BOARD, P2, P1};
    sensorhal_msp_measurement are[3];
    sensorhal_sample samples[3];

    SIM("set msp:0x40 groups %s", groupings[_i]);
    ASSERT_OK(
        sensorhal_msp_measure(device, SENSORHAL_MSP_RESET_PEAKS, channels, 3, are, &bench.error));
    ck_assert(are[0].value == 30 && are[1].value == 20 && are[2].value == 10);
    ck_assert_str_eq(SIM("changes msp:0x40"), _i == 0 ? "peaks p1; peaks p2; peaks temperature"
                                                      : "peaks temperature; peaks p1; peaks p2");

    /* After a few rounds it no longer tries what does not work. */
    for (int round = 0; round < 4; round++) {
        SIM("forget all");
        ASSERT_OK(sensorhal_device_read(device, points, 3, samples, &bench.error));
        ck_assert(samples[0].value == 20 && samples[1].value == 30 && samples[2].value == 10);
    }
    ck_assert_double_eq(SIM_NUMBER("count msp:0x40 measure"), _i == 0 ? 1 : 3);
}

static const char *const reversals[] = {"groups=reversed", "groups=reversed,sensors=2"};

START_TEST(another_order_does_not_swap_pressure_and_temperature)
{
    sensorhal_device *const device = instant_m330(reversals[_i]);
    const sensorhal_point points[] = {SENSORHAL_MEASUREMENT(P1, 0),
                                      SENSORHAL_MEASUREMENT(BOARD, 0)};
    sensorhal_sample samples[2];

    ASSERT_OK(sensorhal_device_read(device, points, 2, samples, &bench.error));
    ck_assert_double_eq_tol(samples[0].value, 101.325, 0.1);
    ck_assert_double_eq(samples[1].value, 28);
}

/* Both sensors are vented when it is opened, so nothing shows yet which is which. */
START_TEST(an_order_that_cannot_be_seen_is_not_relied_on)
{
    sensorhal_device *const device =
        instant_m330("sensors=2,p1=0,p2=0,temperature=0,p1.unit=25,p2.unit=25,groups=reversed");
    const sensorhal_point points[] = {SENSORHAL_MEASUREMENT(P1, 0), SENSORHAL_MEASUREMENT(P2, 0)};
    sensorhal_sample samples[2];

    SIM("set msp:0x40 p2 50");
    ASSERT_OK(sensorhal_device_read(device, points, 2, samples, &bench.error));
    ck_assert(samples[0].value == 0 && samples[1].value == 50);
}

START_TEST(the_order_is_checked_anew_for_another_module)
{
    sensorhal_device *const device = instant_m330("p1=100,p1.unit=25");
    const sensorhal_point points[] = {SENSORHAL_MEASUREMENT(P1, 0),
                                      SENSORHAL_MEASUREMENT(BOARD, 0)};
    sensorhal_sample samples[2];

    ASSERT_OK(sensorhal_device_read(device, points, 2, samples, &bench.error));
    SIM("replace msp:0x40 m330:0x40,serial=other,p1=100,p1.unit=25,groups=reversed");
    ASSERT_OK(sensorhal_device_read(device, points, 2, samples, &bench.error));
    ck_assert(samples[0].value == 100 && samples[1].value == 28);
}

static const struct {
    const char *kind;
    sensorhal_status status;
    const char *words;
} misfits[] = {
    {"short", SENSORHAL_E_PROTOCOL, "where 16 were expected"},
    {"long", SENSORHAL_E_PROTOCOL, "where 16 were expected"},
    {"mismatch", SENSORHAL_E_NO_ANSWER, "only stray bytes"},
    {"stranger", SENSORHAL_E_NO_ANSWER, "only stray bytes"},
    {"corrupt", SENSORHAL_E_NO_ANSWER, "only stray bytes"},
    {"truncate", SENSORHAL_E_NO_ANSWER, "only stray bytes"},
};

START_TEST(a_wrong_length_or_echo_is_never_a_reading)
{
    sensorhal_device *const device = instant_m330("p1=100");
    sensorhal_msp_measurement is;
    double value;

    SIM("fault %s on=measure", misfits[_i].kind);
    ASSERT_FAILS(sensorhal_device_get(device, "p1.pressure", &value, &bench.error),
                 misfits[_i].status, misfits[_i].words);
    ck_assert(isnan(value));
    ck_assert_int_eq(measure(device, SENSORHAL_MSP_PEAKS, P1, &is), misfits[_i].status);
    SIM("heal");
    ck_assert_double_eq_tol(value_of(device, "p1.pressure"), 100, 1e-3);
}

START_TEST(the_third_byte_may_be_a_result_unless_it_names_a_sensor)
{
    sensorhal_device *const device = instant_m330("sensors=2,p1=100,p1.unit=25");
    sensorhal_msp_summary summary;

    instant_alter_third(0x04, 0x12, 0x55);
    ck_assert_double_eq(value_of(device, "p1.pressure"), 100);
    instant_alter_third(0x02, 0x00, 0x21);
    ck_assert_int_eq(sensorhal_msp_read_summary(device, &summary, NULL), SENSORHAL_E_NO_ANSWER);
}

/* The simulator's noise is left on. A few checks fall due by the clock, or by a new peak. */
START_TEST(a_steady_reading_takes_one_request)
{
    sensorhal_device *const device = instant_m330("");

    for (int i = 0; i < 200; i++)
        value_of(device, "p1.pressure");
    ck_assert_double_lt(SIM_NUMBER("count msp:0x40 requests"), 240);
}

START_TEST(wrong_arguments_measure_nothing)
{
    sensorhal_device *const device = instant_m330("");
    sensorhal_msp_measurement are[2];

    SIM("forget all");
    ASSERT_FAILS(measure(device, SENSORHAL_MSP_PLAIN, P2, are), SENSORHAL_E_NOT_FOUND,
                 "the sensor of p2 is absent");
    ASSERT_FAILS(measure(device, SENSORHAL_MSP_PLAIN, 3, are), SENSORHAL_E_NOT_FOUND,
                 "no channel 3");
    ASSERT_FAILS(measure(device, SENSORHAL_MSP_PLAIN, -1, are), SENSORHAL_E_NOT_FOUND,
                 "no channel -1");
    ASSERT_FAILS(measure(device, (sensorhal_msp_mode)4, P1, are), SENSORHAL_E_INVALID, "a mode");
    ASSERT_FAILS(
        sensorhal_msp_measure(device, SENSORHAL_MSP_PLAIN, (int[]){P1, P1}, 2, are, &bench.error),
        SENSORHAL_E_INVALID, "p1 is named twice");
    ck_assert_double_eq(SIM_NUMBER("count msp:0x40 measure"), 0);
}

START_TEST(no_command_comes_within_5_ms_of_an_answer)
{
    bench_start("m1500:0x28,evi=0x41");

    sensorhal_device *const first = bench_open("msp:0x28.0xf0.0x40");
    sensorhal_device *const second = bench_open("msp:0x28.0xf0.0x41");
    for (int i = 0; i < 10; i++) {
        value_of(first, "p1.pressure");
        value_of(second, "loop.current");
    }
    sensorhal_bus_disconnect(bench.bus);
    value_of(first, "p1.pressure");
    ck_assert_double_gt(SIM_NUMBER("count all requests"), 20);
    ck_assert_double_eq(SIM_NUMBER("count all early"), 0);
}

START_TEST(a_late_answer_does_not_pass_for_the_next)
{
    bench_start("m330:0x40,p1=100,p1.unit=25");

    sensorhal_device *const device = bench_open("msp:0x40");
    double value;

    ck_assert_double_eq(value_of(device, "p1.pressure"), 100);
    sensorhal_bus_set_timeout(bench.bus, 10);
    SIM("fault late on=measure count=1 delay=400ms");
    sensorhal_device_get(device, "p1.pressure", &value, NULL);
    SIM("set msp:0x40 p1 200");
    sensorhal_bus_set_timeout(bench.bus, 3000);
    ck_assert_double_eq(value_of(device, "p1.pressure"), 200);
}

void add_tests(TCase *tests)
{
    bench_use(tests);
    tcase_add_test(tests, the_four_modes_give_what_they_have);
    ADD_TABLE_TEST(tests, an_individual_status_is_a_quality_with_words, statuses);
    ADD_TABLE_TEST(tests, a_general_status_is_an_error_with_words, refusals);
    tcase_add_test(tests, an_instruments_own_nan_is_bad);
    ADD_TABLE_TEST(tests, channels_keep_their_values_however_they_are_grouped, groupings);
    ADD_TABLE_TEST(tests, another_order_does_not_swap_pressure_and_temperature, reversals);
    tcase_add_test(tests, an_order_that_cannot_be_seen_is_not_relied_on);
    tcase_add_test(tests, the_order_is_checked_anew_for_another_module);
    ADD_TABLE_TEST(tests, a_wrong_length_or_echo_is_never_a_reading, misfits);
    tcase_add_test(tests, the_third_byte_may_be_a_result_unless_it_names_a_sensor);
    tcase_add_test(tests, a_steady_reading_takes_one_request);
    tcase_add_test(tests, wrong_arguments_measure_nothing);
    tcase_add_test(tests, no_command_comes_within_5_ms_of_an_answer);
    tcase_add_test(tests, a_late_answer_does_not_pass_for_the_next);
}
