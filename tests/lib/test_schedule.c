/* The poll schedule, played through in made-up time. */
#include "lib/base/clock.h"
#include "lib/poller/schedule.h"
#include "tests/support/suite.h"

enum { DEVICES_MAX = 16, PLAY_S = 600 };

#define START_NS SECONDS(1000)
#define RETRY_WIRE_NS MILLISECONDS(8)

struct scenario {
    size_t live;
    size_t dead;
    int period_ms;
    int poll_ms; /* How long an answered poll takes. */
    int timeout_ms;
    bool two_rates;
    bool noisy;  /* Every poll sees stray bytes. */
    int slow_ms; /* If not 0, the "dead" do answer, but this late. */
};

struct result {
    int polls[DEVICES_MAX];
    int64_t longest_gap_ns[DEVICES_MAX];
    int64_t last_ns[DEVICES_MAX];
    int64_t first_answer_ns[DEVICES_MAX];
};

static void note_poll(struct result *result, size_t i, int64_t start_ns, bool answered)
{
    if (result->polls[i]++ > 0)
        result->longest_gap_ns[i] =
            longer(result->longest_gap_ns[i], start_ns - result->last_ns[i]);
    result->last_ns[i] = start_ns;
    if (answered && result->first_answer_ns[i] == 0)
        result->first_answer_ns[i] = start_ns;
}

static struct result play(struct scenario scenario)
{
    struct polled_device devices[DEVICES_MAX] = {{0}};
    const struct schedule schedule = {devices, scenario.live + scenario.dead,
                                      MILLISECONDS(scenario.timeout_ms ? scenario.timeout_ms : 100),
                                      scenario.two_rates};
    struct result result = {0};
    int64_t stray_ns = NEVER;
    int64_t now = START_NS;

    schedule_start(&schedule, now);
    for (;;) {
        struct polled_device *const polled = schedule_next(&schedule);
        const size_t i = (size_t)(polled - devices);
        const int64_t start_ns = longer(now, polled->due_ns);

        if (start_ns >= START_NS + SECONDS(PLAY_S))
            return result;

        const int64_t patience_ns = schedule_patience(&schedule, polled, start_ns);
        const int64_t delay_ns = i < scenario.live ? 0 : MILLISECONDS(scenario.slow_ms);
        const bool answered = i < scenario.live || (delay_ns > 0 && delay_ns <= patience_ns);
        const int64_t rates = scenario.two_rates && polled->failures >= 3 ? 2 : 1;

        now = start_ns + (answered ? MILLISECONDS(scenario.poll_ms) + delay_ns
                                   : RETRY_WIRE_NS + rates * patience_ns);
        if (scenario.noisy || stray_ns <= now) {
            schedule_note_stray(&schedule, now);
            stray_ns = NEVER;
        }
        if (answered)
            polled->slowest_ns = delay_ns;
        else if (delay_ns > 0)
            stray_ns = start_ns + RETRY_WIRE_NS + delay_ns;
        schedule_advance(&schedule, polled, answered, MILLISECONDS(scenario.period_ms), start_ns,
                         now);
        note_poll(&result, i, start_ns, answered);
    }
}

START_TEST(polls_keep_their_period_without_drift)
{
    const struct result result = play((struct scenario){3, 0, 100, .poll_ms = 27});

    for (size_t i = 0; i < 3; i++)
        ck_assert_int_eq(result.polls[i], PLAY_S * 10L);
}

START_TEST(an_overloaded_line_slows_all_alike)
{
    const struct result result = play((struct scenario){10, 0, _i == 0 ? 250 : 0, .poll_ms = 60});

    for (size_t i = 0; i < 10; i++) {
        ck_assert_int_ge(result.polls[i], PLAY_S * 1000 / 600 - 1);
        ck_assert_int_le(result.longest_gap_ns[i], MILLISECONDS(900));
    }
}

static const struct scenario outages[] = {
    {1, 1, 0, .poll_ms = 50},
    {1, 1, 20, .poll_ms = 10},
    {2, 1, 100, .poll_ms = 45},
    {1, 3, 0, .poll_ms = 50},
    {1, 3, 20, .poll_ms = 10},
    {3, 3, 100, .poll_ms = 30},
    {8, 2, 250, .poll_ms = 60},
    {1, 1, 100, 50, .timeout_ms = 500},
    {1, 1, 250, 50, .timeout_ms = 5000},
    {1, 1, 100, 5, 300, .two_rates = true},
    {1, 1, 0, 5, .two_rates = true},
    {1, 2, 0, 50, .noisy = true},
};

START_TEST(neighbours_of_absent_devices_keep_nine_tenths_of_their_rate)
{
    struct scenario alone = outages[_i];

    alone.dead = 0;

    const struct result with = play(outages[_i]);
    const struct result without = play(alone);
    for (size_t i = 0; i < alone.live; i++) {
        ck_assert_int_ge(with.polls[i], without.polls[i] * 9 / 10);
        ck_assert_int_lt(with.longest_gap_ns[i], SECONDS(1));
    }
}

static const struct scenario absences[] = {
    {1, 1, 0, .poll_ms = 50}, {8, 2, 250, .poll_ms = 60}, {1, 1, 60000, .poll_ms = 50},
    {0, 1, .period_ms = 0},   {0, 16, .period_ms = 250},
};

START_TEST(an_absent_device_is_looked_for_often_but_not_without_pause)
{
    const struct scenario scenario = absences[_i];
    const struct result result = play(scenario);

    for (size_t i = scenario.live; i < scenario.live + scenario.dead; i++) {
        ck_assert_int_le(result.longest_gap_ns[i], MILLISECONDS(2600));
        ck_assert_int_le(result.polls[i], PLAY_S * 2L);
    }
}

static const struct scenario slow_devices[] = {
    {1, 1, 0, 50, 1000, .slow_ms = 700},
    {1, 1, 60000, 50, 1000, .slow_ms = 700},
    {0, 4, 250, 50, 1000, .slow_ms = 700},
};

START_TEST(a_device_that_needs_most_of_the_timeout_is_found)
{
    const struct result result = play(slow_devices[_i]);

    for (size_t i = 0; i < slow_devices[_i].live + slow_devices[_i].dead; i++) {
        ck_assert_int_ne(result.first_answer_ns[i], 0);
        ck_assert_int_lt(result.first_answer_ns[i] - START_NS, SECONDS(3) * (int64_t)(i + 1));
    }
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, polls_keep_their_period_without_drift);
    tcase_add_loop_test(tests, an_overloaded_line_slows_all_alike, 0, 2);
    ADD_TABLE_TEST(tests, neighbours_of_absent_devices_keep_nine_tenths_of_their_rate, outages);
    ADD_TABLE_TEST(tests, an_absent_device_is_looked_for_often_but_not_without_pause, absences);
    ADD_TABLE_TEST(tests, a_device_that_needs_most_of_the_timeout_is_found, slow_devices);
}
