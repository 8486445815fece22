/* Field recalibration through the library. The sensor reads 3 kPa high, on a range of 400 kPa. */
#include "tests/msp/instant.h"

#include <math.h>

static sensorhal_device *device;
static sensorhal_msp_recal *recal;

static void set_up(void)
{
    device = instant_m330("p1=0,p1.unit=25,p1.range=400,p1.error=3");
    recal = NULL;
}

static void tear_down(void)
{
    sensorhal_msp_recal_close(recal);
    bench_stop();
}

static sensorhal_status start(sensorhal_msp_recal_mode mode)
{
    sensorhal_msp_recal_close(recal);
    return sensorhal_msp_recal_start(device, P1, mode, 0, &recal, &bench.error);
}

static sensorhal_msp_point point(void)
{
    sensorhal_msp_point copy;

    sensorhal_msp_recal_get_point(recal, &copy);
    return copy;
}

static sensorhal_status save(double value)
{
    return sensorhal_msp_recal_save(recal, value, &bench.error);
}

static sensorhal_status next(void)
{
    return sensorhal_msp_recal_next(recal, &bench.error);
}

static sensorhal_status finish(sensorhal_msp_recal_use use)
{
    return sensorhal_msp_recal_finish(recal, use, &bench.error);
}

static double reading_at(double applied)
{
    SIM("set msp:0x40 p1 %g", applied);
    return value_of(device, "p1.pressure");
}

/* Returns the first failure. */
static sensorhal_status run_through(void)
{
    sensorhal_status status = start(SENSORHAL_MSP_PERFORM);

    for (int number = 1; number <= 3 && status == SENSORHAL_OK; number++) {
        reading_at(point().apply);
        status = save(point().apply);
        if (status == SENSORHAL_OK)
            status = number < 3 ? next() : finish(SENSORHAL_MSP_ENABLE);
    }
    return status;
}

#define ASSERT_IDLE() ck_assert_str_eq(SIM("get msp:0x40 p1.recal"), "idle")

START_TEST(a_full_recalibration_removes_the_error)
{
    ck_assert_double_eq(reading_at(300), 303);
    ASSERT_OK(run_through());
    ck_assert_double_eq_tol(reading_at(300), 300, 1e-4);
    ASSERT_FAILS(next(), SENSORHAL_E_INVALID, "has ended");
    ASSERT_OK(sensorhal_msp_recal_abort(recal, &bench.error));
    ASSERT_CHANGES("recal-start p1; recal-save p1; recal-next p1; recal-save p1; recal-next p1; "
                   "recal-save p1; recal-finish p1");

    ASSERT_OK(sensorhal_msp_set_recal_state(device, P1, false, &bench.error));
    ck_assert_double_eq(reading_at(300), 303);
    ASSERT_OK(sensorhal_msp_set_recal_state(device, P1, true, &bench.error));
    ASSERT_OK(sensorhal_msp_restore(device, P1, SENSORHAL_MSP_RESTORE_RECAL, &bench.error));
    ck_assert_double_eq(reading_at(300), 303);
}

/* The data follows the header, whose last two bytes are the CRC. */
#define ASSERT_SENT(command, data)                                         \
    ck_assert_msg(strncmp(instant_last_request() + 15, command, 5) == 0 && \
                      strcmp(instant_last_request() + 36, data) == 0,      \
                  "sent %s", instant_last_request())

START_TEST(the_steps_carry_what_the_guide_says)
{
    SIM("set msp:0x40 p1.recal-enabled on");
    ASSERT_OK(
        sensorhal_msp_recal_start(device, P1, SENSORHAL_MSP_PERFORM, 7, &recal, &bench.error));
    ASSERT_SENT("06 13", "07 01");
    ASSERT_OK(save(1.5));
    ASSERT_SENT("06 14", "07 01 01 03 00 00 C0 3F");
    ASSERT_OK(next());
    ASSERT_SENT("06 15", "07 01 01 03");

    const sensorhal_msp_point second = point();
    ck_assert(second.number == 2 && second.count == 3 && second.apply == 200);
    ck_assert(second.minimum == 160 && second.maximum == 240 && second.max_error == 8);
    ck_assert_str_eq(second.unit, "kPa");
    ASSERT_OK(sensorhal_msp_recal_abort(recal, &bench.error));
    ASSERT_SENT("06 16", "07 01 00 01");
}

START_TEST(a_rejected_point_can_be_tried_again)
{
    ASSERT_OK(start(SENSORHAL_MSP_PERFORM));
    ASSERT_FAILS(save(41), SENSORHAL_E_RANGE, "outside the range");
    ck_assert_int_eq(bench.error.device_code, SENSORHAL_MSP_POINT_OUT_OF_RANGE);
    ASSERT_FAILS(save(20), SENSORHAL_E_RANGE, "too far from the point");
    ck_assert_int_eq(bench.error.device_code, SENSORHAL_MSP_POINT_IN_ERROR);
    ASSERT_FAILS(save(NAN), SENSORHAL_E_RANGE, "no point can have");
    ASSERT_FAILS(save(1e39), SENSORHAL_E_RANGE, "no point can have");
    ck_assert_double_eq(point().apply, 0);
    ASSERT_OK(save(0));
    ASSERT_CHANGES("recal-start p1; recal-save p1 refused; recal-save p1 refused; recal-save p1");
}

START_TEST(a_step_out_of_sequence_is_refused)
{
    sensorhal_msp_recal *second;

    ASSERT_OK(start(SENSORHAL_MSP_PERFORM));
    ASSERT_FAILS(next(), SENSORHAL_E_REFUSED, "out of sequence");
    ASSERT_FAILS(finish(SENSORHAL_MSP_ENABLE), SENSORHAL_E_REFUSED, "out of sequence");
    ASSERT_FAILS(
        sensorhal_msp_recal_start(device, P1, SENSORHAL_MSP_VIEW, 0, &second, &bench.error),
        SENSORHAL_E_REFUSED, "msp recal-abort p1");
    ck_assert_ptr_null(second);
    ck_assert_str_eq(SIM("get msp:0x40 p1.recal"), "performing");

    SIM("reboot msp:0x40");
    ASSERT_FAILS(save(0), SENSORHAL_E_REFUSED, "out of sequence");
    ASSERT_OK(sensorhal_msp_recal_abort(recal, &bench.error));
}

START_TEST(half_a_calibration_is_never_offered_for_storing)
{
    ASSERT_OK(start(SENSORHAL_MSP_PERFORM));
    for (int i = 0; i < 3; i++)
        ASSERT_OK(save(0));
    ASSERT_OK(next());
    ASSERT_FAILS(finish(SENSORHAL_MSP_ENABLE), SENSORHAL_E_REFUSED, "point 2 of 3 has not been");
    ck_assert_double_eq(SIM_NUMBER("count msp:0x40 recal-finish"), 0);
}

START_TEST(points_are_moved_and_restored)
{
    SIM("set msp:0x40 p1.recal-enabled on");
    ASSERT_OK(start(SENSORHAL_MSP_VIEW));
    ASSERT_OK(save(10));
    ASSERT_OK(finish(SENSORHAL_MSP_AS_BEFORE));
    ck_assert_str_eq(SIM("get msp:0x40 p1.recal-enabled"), "on");
    ASSERT_OK(start(SENSORHAL_MSP_VIEW));
    ck_assert_double_eq(point().apply, 10);
    ASSERT_OK(sensorhal_msp_recal_abort(recal, &bench.error));
    ASSERT_OK(sensorhal_msp_restore(device, P1, SENSORHAL_MSP_RESTORE_POINTS, &bench.error));
    ASSERT_OK(start(SENSORHAL_MSP_VIEW));
    ck_assert_double_eq(point().apply, 0);
}

START_TEST(closing_aborts)
{
    ASSERT_OK(start(SENSORHAL_MSP_PERFORM));
    ASSERT_OK(save(0));
    sensorhal_msp_recal_close(recal);
    recal = NULL;
    ASSERT_IDLE();
    ck_assert_double_eq(reading_at(0), 3);
}

static const char *const steps[] = {"recal-start", "recal-save", "recal-next", "recal-finish"};

START_TEST(a_step_whose_answer_is_lost_is_not_repeated)
{
    SIM("fault lose on=%s count=1", steps[_i]);
    ASSERT_FAILS(run_through(), SENSORHAL_E_UNCONFIRMED, "outcome is unknown");
    ck_assert_double_eq(SIM_NUMBER("count msp:0x40 %s", steps[_i]), 1);
    if (recal) {
        ASSERT_FAILS(save(0), SENSORHAL_E_INVALID, "can only be aborted");
        ASSERT_OK(sensorhal_msp_recal_abort(recal, &bench.error));
    }
    ASSERT_IDLE();
    ck_assert_double_eq_tol(reading_at(300), _i == 3 ? 300 : 303, 1e-4);
}

static const struct {
    uint8_t step;
    uint8_t at;
    uint8_t value;
    const char *words;
} wrong_answers[] = {
    {0x13, 2, 9, "does not echo"},    {0x13, 3, 0, "does not echo"},
    {0x13, 4, 4, "makes no sense"},   {0x13, 5, 0, "makes no sense"},
    {0x14, 4, 2, "does not echo"},    {0x14, 9, 0x40, "echo the value"},
    {0x15, 4, 1, "not for the next"}, {0x15, 5, 4, "not for the next"},
    {0x16, 4, 0, "does not echo"},    {0x16, 5, 0, "does not echo"},
};

START_TEST(a_wrong_echo_is_an_error)
{
    instant_alter(0x06, wrong_answers[_i].step, wrong_answers[_i].at, wrong_answers[_i].value);
    ASSERT_FAILS(run_through(), SENSORHAL_E_UNCONFIRMED, wrong_answers[_i].words);
    sensorhal_msp_recal_close(recal);
    recal = NULL;
    ASSERT_IDLE();
}

START_TEST(an_abort_is_sent_until_it_has_arrived)
{
    ASSERT_OK(start(SENSORHAL_MSP_PERFORM));
    SIM("mute msp:0x40");
    ASSERT_FAILS(sensorhal_msp_recal_abort(recal, &bench.error), SENSORHAL_E_NO_ANSWER,
                 "no answer");
    SIM("unmute msp:0x40");
    SIM("fault ignore on=recal-finish count=1");
    SIM("fault lose on=recal-finish count=1");
    ASSERT_OK(sensorhal_msp_recal_abort(recal, &bench.error));
    ASSERT_IDLE();
}

START_TEST(another_unit_or_module_gets_no_step)
{
    ASSERT_OK(start(SENSORHAL_MSP_PERFORM));
    SIM("set msp:0x40 p1.unit 0");
    ASSERT_FAILS(save(0), SENSORHAL_E_REFUSED, "changed from kPa to PSI");
    ASSERT_CHANGES("recal-start p1");
    SIM("replace msp:0x40 m330:0x40,serial=7,p1.unit=25");
    ASSERT_FAILS(save(0), SENSORHAL_E_MISMATCH, "began on serial 1064, and this is 7");
    ASSERT_FAILS(sensorhal_msp_recal_abort(recal, &bench.error), SENSORHAL_E_MISMATCH, "this is 7");
    ASSERT_CHANGES("");
}

START_TEST(a_leftover_of_either_mode_is_aborted)
{
    bool found = false;

    ASSERT_OK(start((sensorhal_msp_recal_mode)_i));
    ASSERT_OK(sensorhal_msp_abort_leftover(device, P1, 0, &found, &bench.error));
    ck_assert(found);
    ASSERT_IDLE();
    ASSERT_OK(sensorhal_msp_abort_leftover(device, P1, 0, &found, &bench.error));
    ck_assert(!found);
}

START_TEST(what_cannot_start_changes_nothing)
{
    ASSERT_FAILS(start((sensorhal_msp_recal_mode)2), SENSORHAL_E_INVALID, "no mode 2");
    ASSERT_FAILS(
        sensorhal_msp_recal_start(device, P1, SENSORHAL_MSP_VIEW, 256, &recal, &bench.error),
        SENSORHAL_E_INVALID, "from 0 to 255");
    ASSERT_FAILS(sensorhal_msp_recal_start(device, P2, SENSORHAL_MSP_VIEW, 0, &recal, &bench.error),
                 SENSORHAL_E_NOT_FOUND, "absent");
    SIM("set msp:0x40 p1.refusal 0x40");
    ASSERT_FAILS(start(SENSORHAL_MSP_PERFORM), SENSORHAL_E_REFUSED, "not allowed");
    ASSERT_CHANGES("");
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_test(tests, a_full_recalibration_removes_the_error);
    tcase_add_test(tests, the_steps_carry_what_the_guide_says);
    tcase_add_test(tests, a_rejected_point_can_be_tried_again);
    tcase_add_test(tests, a_step_out_of_sequence_is_refused);
    tcase_add_test(tests, half_a_calibration_is_never_offered_for_storing);
    tcase_add_test(tests, points_are_moved_and_restored);
    tcase_add_test(tests, closing_aborts);
    ADD_TABLE_TEST(tests, a_step_whose_answer_is_lost_is_not_repeated, steps);
    ADD_TABLE_TEST(tests, a_wrong_echo_is_an_error, wrong_answers);
    tcase_add_test(tests, an_abort_is_sent_until_it_has_arrived);
    tcase_add_test(tests, another_unit_or_module_gets_no_step);
    tcase_add_loop_test(tests, a_leftover_of_either_mode_is_aborted, 0, 2);
    tcase_add_test(tests, what_cannot_start_changes_nothing);
}
