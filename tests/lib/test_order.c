/* Changes that are queued for a poller's thread. */
#include "tests/support/bench.h"

#include <stdatomic.h>

enum { PENDING = -1, QUEUE_SIZE = 32 };

static sensorhal_device *device;
static atomic_int outcomes[QUEUE_SIZE + 2];

/* The callback holds the line's thread, so that the test decides what is waiting. */
static atomic_bool hold;
static atomic_bool held;
static atomic_bool write_in_callback;

static void maybe_hold(sensorhal_device *from, const sensorhal_sample *samples, size_t count,
                       void *user)
{
    (void)from;
    (void)samples;
    (void)count;
    (void)user;
    for (held = hold; hold;)
        await_again(NEVER, "the test");
    if (atomic_exchange(&write_in_callback, false))
        outcomes[1] = (int)sensorhal_device_set(device, "tec1.target", 30, NULL);
}

static void note(sensorhal_status status, const sensorhal_error *error, void *outcome)
{
    ck_assert_int_eq(error->status, status);
    ck_assert_int_eq(atomic_exchange((atomic_int *)outcome, (int)status), PENDING);
}

static void start(uint32_t poll_ms)
{
    bench_start("tec:2");
    device = bench_create((struct device_setup){.address = "mecom:2", .poll_ms = poll_ms});
    ASSERT_OK(sensorhal_poller_open(&bench.poller, &bench.error));
    ASSERT_OK(sensorhal_poller_set_callback(bench.poller, maybe_hold, NULL, &bench.error));
    hold = true;
    bench_poll(0);
    AWAIT(held);
}

static sensorhal_status write_target(size_t index, double value)
{
    outcomes[index] = PENDING;
    return sensorhal_poller_write(bench.poller, device,
                                  &(sensorhal_point){SENSORHAL_SETPOINT(1, 0)}, &value, 1, note,
                                  &outcomes[index], &bench.error);
}

static sensorhal_status stop(size_t index)
{
    outcomes[index] = PENDING;
    return sensorhal_poller_act(bench.poller, device, 0, SENSORHAL_STOP, note, &outcomes[index],
                                &bench.error);
}

static int outcome_of(size_t index)
{
    hold = false;
    AWAIT(outcomes[index] != PENDING);
    return outcomes[index];
}

START_TEST(writes_are_done_in_order_and_show_at_once)
{
    start(60000);
    ASSERT_OK(write_target(0, 30));
    ASSERT_OK(write_target(1, 31));
    ASSERT_FAILS(write_target(2, 2000), SENSORHAL_E_RANGE, "out of range");
    ck_assert_int_eq(outcome_of(1), SENSORHAL_OK);
    ck_assert_double_eq(latest_sample(device, "tec1.target").value, 31);
    ck_assert_str_eq(SIM("changes mecom:2"), "3000:1=30; 3000:1=31");
    ck_assert_int_eq(outcomes[2], PENDING);
}

START_TEST(a_stop_gets_into_a_full_queue_and_cancels_what_waits)
{
    start(60000);
    for (size_t i = 0; i < QUEUE_SIZE; i++)
        ASSERT_OK(write_target(i, 30));
    ASSERT_FAILS(write_target(QUEUE_SIZE, 30), SENSORHAL_E_BUSY, "too many");
    ASSERT_OK(stop(QUEUE_SIZE));
    ck_assert(!sensorhal_poller_withdraw(bench.poller, &outcomes[QUEUE_SIZE]));
    ck_assert_int_eq(outcome_of(QUEUE_SIZE), SENSORHAL_OK);
    for (size_t i = 0; i < QUEUE_SIZE; i++)
        ck_assert_int_eq(outcome_of(i), SENSORHAL_E_CANCELLED);
    ck_assert_str_eq(SIM("changes mecom:2"), "ES");
    ck_assert_double_eq(latest_sample(device, "board.error").value, 11);
}

START_TEST(waiting_stops_for_one_device_are_sent_as_one)
{
    start(60000);
    for (size_t i = 0; i < 3; i++)
        ASSERT_OK(stop(i));
    for (size_t i = 0; i < 3; i++)
        ck_assert_int_eq(outcome_of(i), SENSORHAL_OK);
    ck_assert_str_eq(SIM("changes mecom:2"), "ES");
}

START_TEST(a_write_is_not_repeated_once_a_stop_has_been_asked_for)
{
    start(60000);
    sensorhal_bus_set_timeout(bench.bus, 1500);
    SIM("fault ignore on=VS count=1");
    ASSERT_OK(write_target(0, 30));
    hold = false;
    AWAIT(SIM_NUMBER("count mecom:2 faults") > 0);
    ASSERT_OK(stop(1));
    ck_assert_int_eq(outcome_of(1), SENSORHAL_OK);
    ck_assert_int_eq(outcome_of(0), SENSORHAL_E_UNCONFIRMED);
    ck_assert_str_eq(SIM("changes mecom:2"), "ES");
}

START_TEST(a_withdrawn_write_is_not_sent)
{
    start(60000);
    ASSERT_OK(write_target(0, 30));
    ASSERT_OK(write_target(1, 31));
    ck_assert(sensorhal_poller_withdraw(bench.poller, &outcomes[0]));
    ck_assert_int_eq(outcome_of(1), SENSORHAL_OK);
    ck_assert_int_eq(outcomes[0], PENDING);
    ck_assert_str_eq(SIM("changes mecom:2"), "3000:1=31");
}

START_TEST(a_write_that_has_waited_for_two_seconds_is_not_sent)
{
    start(60000);
    ASSERT_OK(write_target(0, 30));

    const uint32_t placed_ms = sensorhal_poller_stall_ms(bench.poller);
    AWAIT(sensorhal_poller_stall_ms(bench.poller) > placed_ms + 2001);
    ck_assert_int_eq(outcome_of(0), SENSORHAL_E_BUSY);
    ck_assert_str_eq(SIM("changes all"), "");
}

START_TEST(a_write_keeps_its_value_when_the_unit_changes_while_it_waits)
{
    start(60000);
    ASSERT_OK(sensorhal_device_set_unit(device, "tec1.target", "K", &bench.error));
    ASSERT_OK(write_target(0, 298.15));
    ASSERT_OK(sensorhal_device_set_unit(device, "tec1.target", "°C", &bench.error));
    ck_assert_int_eq(outcome_of(0), SENSORHAL_OK);
    ck_assert_str_eq(SIM("changes mecom:2"), "3000:1=25");
}

START_TEST(the_deadline_counts_from_the_arrival_that_is_given)
{
    start(60000);

    const sensorhal_change request = {
        .device = device,
        .points = &(sensorhal_point){SENSORHAL_SETPOINT(1, 0)},
        .values = &(double){30},
        .count = 1,
        .arrived_ns = sensorhal_clock_ns() - SECONDS(2),
    };
    outcomes[0] = PENDING;
    ASSERT_OK(sensorhal_poller_submit(bench.poller, &request, note, &outcomes[0], &bench.error));
    ck_assert_int_eq(outcome_of(0), SENSORHAL_E_BUSY);
    ck_assert_str_eq(SIM("changes mecom:2"), "");
}

START_TEST(a_write_can_be_withdrawn_while_its_device_is_being_verified)
{
    start(60000);
    ASSERT_OK(write_target(0, 30));
    ck_assert_int_eq(outcome_of(0), SENSORHAL_OK);
    SIM("forget mecom:2");
    SIM("fault late count=1 delay=1500ms");
    ASSERT_OK(write_target(1, 31));
    AWAIT(SIM_NUMBER("count mecom:2 requests") > 0);
    ck_assert(sensorhal_poller_withdraw(bench.poller, &outcomes[1]));
    sensorhal_poller_stop(bench.poller);
    ck_assert_str_eq(SIM("changes mecom:2"), "");
    ck_assert_int_eq(outcomes[1], PENDING);
}

START_TEST(the_later_values_of_a_write_keep_its_deadline)
{
    const sensorhal_point points[] = {SENSORHAL_SETPOINT(1, 0), SENSORHAL_SETPOINT(1, 1)};

    start(60000);
    SIM("fault late on=VS count=1 delay=2100ms");
    outcomes[0] = PENDING;
    ASSERT_OK(sensorhal_poller_write(bench.poller, device, points, (const double[]){30, 1}, 2, note,
                                     &outcomes[0], &bench.error));
    ck_assert_int_eq(outcome_of(0), SENSORHAL_E_UNCONFIRMED);
    ck_assert_str_eq(SIM("changes mecom:2"), "3000:1=30");
}

START_TEST(a_blocking_write_in_a_callback_does_not_keep_a_stop_waiting)
{
    start(60000);
    write_in_callback = true;
    ASSERT_OK(stop(0));
    ck_assert_int_eq(outcome_of(0), SENSORHAL_OK);
    ck_assert_int_eq(outcomes[1], SENSORHAL_E_BUSY);
    ck_assert_str_eq(SIM("changes mecom:2"), "ES");
}

START_TEST(a_stop_through_another_handle_is_a_barrier_too)
{
    start(60000);
    ASSERT_OK(write_target(0, 30));
    ASSERT_OK(sensorhal_device_act(bench_open("mecom:2"), 0, SENSORHAL_STOP, &bench.error));
    ck_assert_int_eq(outcome_of(0), SENSORHAL_E_CANCELLED);
    ck_assert_str_eq(SIM("changes mecom:2"), "ES");
}

START_TEST(an_offline_device_takes_only_a_stop)
{
    start(100);
    AWAIT(link_of(device) == SENSORHAL_LINK_OFFLINE);
    ASSERT_FAILS(write_target(0, 30), SENSORHAL_E_NO_ANSWER, "offline");
    ASSERT_OK(stop(1));
    ck_assert_int_eq(outcome_of(1), SENSORHAL_OK);
    ck_assert_str_eq(SIM("changes mecom:2"), "ES");
}

START_TEST(a_device_that_a_write_finds_gone_returns_before_its_next_poll)
{
    start(600000);
    SIM("replace mecom:2 ldd-tec:2");
    ASSERT_OK(write_target(0, 30));
    ck_assert_int_eq(outcome_of(0), SENSORHAL_E_MISMATCH);
    SIM("replace mecom:2 tec:2");
    AWAIT(latest_sample(device, "tec1.target").quality == SENSORHAL_GOOD);
    ck_assert_str_eq(SIM("changes all"), "");
}

START_TEST(a_stopped_poller_takes_nothing)
{
    start(60000);
    hold = false;
    sensorhal_poller_stop(bench.poller);
    ASSERT_FAILS(write_target(0, 30), SENSORHAL_E_CANCELLED, "not running");
}

void add_tests(TCase *tests)
{
    bench_use(tests);
    tcase_add_test(tests, writes_are_done_in_order_and_show_at_once);
    tcase_add_test(tests, a_stop_gets_into_a_full_queue_and_cancels_what_waits);
    tcase_add_test(tests, waiting_stops_for_one_device_are_sent_as_one);
    tcase_add_test(tests, a_write_is_not_repeated_once_a_stop_has_been_asked_for);
    tcase_add_test(tests, a_withdrawn_write_is_not_sent);
    tcase_add_test(tests, a_write_that_has_waited_for_two_seconds_is_not_sent);
    tcase_add_test(tests, a_write_keeps_its_value_when_the_unit_changes_while_it_waits);
    tcase_add_test(tests, the_deadline_counts_from_the_arrival_that_is_given);
    tcase_add_test(tests, a_write_can_be_withdrawn_while_its_device_is_being_verified);
    tcase_add_test(tests, the_later_values_of_a_write_keep_its_deadline);
    tcase_add_test(tests, a_blocking_write_in_a_callback_does_not_keep_a_stop_waiting);
    tcase_add_test(tests, a_stop_through_another_handle_is_a_barrier_too);
    tcase_add_test(tests, an_offline_device_takes_only_a_stop);
    tcase_add_test(tests, a_device_that_a_write_finds_gone_returns_before_its_next_poll);
    tcase_add_test(tests, a_stopped_poller_takes_nothing);
}
