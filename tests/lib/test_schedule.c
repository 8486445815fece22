/* The poll schedule, played through in made-up time. */
#include "lib/clock.h"
#include "lib/poller/schedule.h"
#include "tests/support/suite.h"

enum { DEVICES_MAX = 16, PLAY_S = 600 };

#define START_NS SECONDS(1000)
#define TIMEOUT_NS MILLISECONDS(100)
#define KNOCK_WIRE_NS MILLISECONDS(8)
#define SHORT_PATIENCE_NS MILLISECONDS(21)

struct scene {
    size_t live;
    size_t dead;
    int period_ms;
    int poll_ms; /* How long an answered poll takes. */
};

struct result {
    int polls[DEVICES_MAX];
    int64_t longest_gap_ns[DEVICES_MAX];
    int64_t last_ns[DEVICES_MAX];
    int patient_knocks[DEVICES_MAX];
};

static struct result play(struct scene scene)
{
    struct subject subjects[DEVICES_MAX] = {{0}};
    struct schedule schedule = {subjects, .count = scene.live + scene.dead};
    struct result result = {0};
    int64_t now = START_NS;

    schedule_start(&schedule, now);
    for (;;) {
        struct subject *const subject = schedule_next(&schedule);
        const size_t i = (size_t)(subject - subjects);
        const int64_t start_ns = longer(now, subject->due_ns);

        if (start_ns >= START_NS + SECONDS(PLAY_S))
            return result;
        schedule.idle_ns += start_ns - now;

        const bool patient = schedule_grant_patience(&schedule, subject, TIMEOUT_NS, start_ns);
        now = start_ns + (i < scene.live
                              ? MILLISECONDS(scene.poll_ms)
                              : KNOCK_WIRE_NS + (patient ? TIMEOUT_NS : SHORT_PATIENCE_NS));
        schedule_advance(&schedule, subject, i < scene.live, MILLISECONDS(scene.period_ms),
                         start_ns, now);
        if (result.polls[i]++ > 0)
            result.longest_gap_ns[i] =
                longer(result.longest_gap_ns[i], start_ns - result.last_ns[i]);
        result.last_ns[i] = start_ns;
        result.patient_knocks[i] += patient;
    }
}

START_TEST(polls_keep_their_period_without_drift)
{
    const struct result result = play((struct scene){3, 0, 100, 27});

    for (size_t i = 0; i < 3; i++)
        ck_assert_int_eq(result.polls[i], PLAY_S * 10L);
}

START_TEST(an_overloaded_line_slows_all_alike)
{
    const struct result result = play((struct scene){10, 0, _i == 0 ? 250 : 0, 60});

    for (size_t i = 0; i < 10; i++) {
        ck_assert_int_ge(result.polls[i], PLAY_S * 1000 / 600 - 1);
        ck_assert_int_le(result.longest_gap_ns[i], MILLISECONDS(900));
    }
}

static const struct scene outages[] = {
    {1, 1, 0, 50}, {1, 1, 20, 10}, {2, 1, 100, 45}, {2, 1, 250, 60},
    {1, 3, 0, 50}, {1, 3, 20, 10}, {3, 3, 100, 30}, {8, 2, 250, 60},
};

START_TEST(neighbours_of_absent_devices_keep_nine_tenths_of_their_rate)
{
    struct scene alone = outages[_i];

    alone.dead = 0;

    const struct result with = play(outages[_i]);
    const struct result without = play(alone);
    for (size_t i = 0; i < alone.live; i++)
        ck_assert_int_ge(with.polls[i], without.polls[i] * 9 / 10);
}

static const struct scene absences[] = {
    {1, 1, 0, 50}, {8, 2, 250, 60}, {1, 1, 60000, 50}, {0, 1, 0, 0}, {0, 16, 250, 0},
};

START_TEST(an_absent_device_is_looked_for_often_but_not_without_pause)
{
    const struct scene scene = absences[_i];
    const struct result result = play(scene);

    for (size_t i = scene.live; i < scene.live + scene.dead; i++) {
        ck_assert_int_le(result.longest_gap_ns[i], MILLISECONDS(2600));
        ck_assert_int_le(result.polls[i], PLAY_S * 2L);
        /* Or one that is slow to answer would never be found. */
        ck_assert_int_ge(result.patient_knocks[i], PLAY_S / 10);
    }
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, polls_keep_their_period_without_drift);
    tcase_add_loop_test(tests, an_overloaded_line_slows_all_alike, 0, 2);
    ADD_TABLE_TEST(tests, neighbours_of_absent_devices_keep_nine_tenths_of_their_rate, outages);
    ADD_TABLE_TEST(tests, an_absent_device_is_looked_for_often_but_not_without_pause, absences);
}
