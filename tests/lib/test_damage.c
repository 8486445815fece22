/*
 * 100,000 transactions, or DAMAGE_TRANSACTIONS, with one answer in twenty damaged. Every value of a
 * frozen simulated device is a number of its own, so one that turns up at another point is seen.
 * MSP's pause alone would take minutes on one line, so there are many. A quarter are CAN buses.
 */
#include "lib/base/text.h"
#include "tests/support/bench.h"
#include "tests/support/random.h"

#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

enum { LINES = 40, USUAL_TRANSACTIONS = 100000, LEAST_PER_SECOND = 800, READ_MAX = 4, DEVICES = 4 };

static uint32_t transactions = USUAL_TRANSACTIONS;

/* By the rules of docs/simulator.md. All TEC controllers have the same points, as do both EPIs. */
static const struct known {
    const char *name;
    double value;
} tec_points[] = {{"tec1.temperature", 1000}, {"tec2.temperature", 1000.25},
                  {"tec1.current", 1020},     {"tec2.voltage", 1021.25},
                  {"tec1.target", 3000},      {"board.supply", 1060}},
  epi_points[] = {{"p1.pressure", 6410}, {"p1.min", 6409}, {"p1.max", 6411},
                  {"p2.pressure", 6420}, {"p2.max", 6421}, {"board.temperature", 6440}};

static const struct kind {
    const char *simulator;
    uint32_t baud;
    const char *disturbances[2]; /* Each is on half of the lines. */
    struct place {
        const char *address;
        const char *model;
        const struct known *points;
        double offset;
    } places[DEVICES];
} kinds[] = {
    {"--baud=1000000 tec:2 tec:3 m330:0x40,sensors=2 m1500:0x28,sensors=2",
     1000000,
     {"echo off", "echo on"},
     {{"mecom:2", "TEC-1122", tec_points, 20000},
      {"mecom:3", "TEC-1122", tec_points, 30000},
      {"msp:0x40", "EPI", epi_points, 0},
      {"msp:0x28.0xf0.0x40", "EPI", epi_points, 20000 * 0x28}}},
    {"tec:canopen:2 tec:canopen:3 tec:canopen:4 tec:canopen:5",
     0,
     {"master canopen:2 0x2101:1 when=after", "master canopen:3 same when=before"},
     {{"canopen:2", "TEC-1122", tec_points, 20000},
      {"canopen:3", "TEC-1122", tec_points, 30000},
      {"canopen:4", "TEC-1122", tec_points, 40000},
      {"canopen:5", "TEC-1122", tec_points, 50000}}},
};

struct run {
    const struct kind *kind;
    struct sim_line *line;
    sensorhal_bus *bus;
    sensorhal_device *devices[DEVICES];
    pthread_t thread;
    uint64_t seed;
    unsigned good[DEVICES];
    char wrong[256];
};

static void read_some(struct run *run, size_t index)
{
    const struct place *const place = &run->kind->places[index];
    const size_t count = 1 + random_below(&run->seed, READ_MAX);
    const struct known *chosen[READ_MAX];
    sensorhal_point points[READ_MAX];
    sensorhal_sample samples[READ_MAX];

    for (size_t i = 0; i < count; i++) {
        chosen[i] = &place->points[random_below(&run->seed, COUNT_OF(tec_points))];
        sensorhal_device_find_point(run->devices[index], chosen[i]->name, &points[i], NULL);
    }
    sensorhal_device_read(run->devices[index], points, count, samples, NULL);
    for (size_t i = 0; i < count; i++) {
        const double expected = place->offset + chosen[i]->value;

        if (samples[i].quality == SENSORHAL_GOOD && fabs(samples[i].value - expected) < 0.2)
            run->good[index]++;
        else if (samples[i].quality != SENSORHAL_OFFLINE)
            text_format(run->wrong, sizeof run->wrong, "%s %s is %f and %s", place->address,
                        chosen[i]->name, samples[i].value,
                        sensorhal_quality_name((sensorhal_quality)samples[i].quality));
    }
}

static void *read_until_done(void *argument)
{
    struct run *const run = argument;
    sensorhal_bus_counters counters = {0};

    while (counters.transactions < transactions / LINES) {
        const uint32_t draw = random_below(&run->seed, 6);

        read_some(run, draw < 4 ? draw : draw - 4);
        sensorhal_bus_get_counters(run->bus, &counters);
    }
    return NULL;
}

static void set_up(struct run *run, uint64_t seed)
{
    static const char *const faults[] = {"lose",
                                         "corrupt",
                                         "truncate",
                                         "noise",
                                         "split delay=1ms",
                                         "duplicate",
                                         "duplicate delay=7ms",
                                         "busy",
                                         "late delay=12ms"};

    run->kind = &kinds[seed % 8 >= 6];
    run->seed = seed;
    run->line = sim_start(run->kind->simulator);
    sim_do(run->line, "freeze all");
    sim_do(run->line, "%s", run->kind->disturbances[seed % 2]);
    /* Each line meets the faults at other moments. Together they strike 5.2% of the answers. */
    for (size_t i = 0; i < COUNT_OF(faults); i++)
        sim_do(run->line, "fault %s rate=0.006 skip=%d", faults[i], (int)seed);
    ASSERT_OK(bus_create(&(struct bus_setup){.port = sim_line_port(run->line),
                                             .baud = run->kind->baud,
                                             .timeout_ms = 8},
                         &run->bus, &bench.error));
    for (size_t i = 0; i < DEVICES; i++) {
        const struct place *const place = &run->kind->places[i];

        ASSERT_OK(device_create(
            run->bus, &(struct device_setup){.address = place->address, .model = place->model},
            &run->devices[i], &bench.error));
    }
}

START_TEST(no_point_ever_shows_a_value_that_was_not_sent_for_it)
{
    static struct run runs[LINES];
    unsigned good[COUNT_OF(kinds)][DEVICES] = {0};
    double faults = 0;

    for (size_t i = 0; i < LINES; i++)
        set_up(&runs[i], i);
    for (size_t i = 0; i < LINES; i++)
        ck_assert_int_eq(pthread_create(&runs[i].thread, NULL, read_until_done, &runs[i]), 0);
    for (struct run *run = runs; run < runs + LINES; run++) {
        pthread_join(run->thread, NULL);
        ck_assert_str_eq(run->wrong, "");
        ck_assert_str_eq(sim_do(run->line, "changes all"), "");
        for (size_t i = 0; i < DEVICES; i++) {
            good[run->kind - kinds][i] += run->good[i];
            faults += sim_number(run->line, "count %s faults", run->kind->places[i].address);
            sensorhal_device_close(run->devices[i]);
        }
        sensorhal_bus_close(run->bus);
        sim_stop(run->line);
    }
    ck_assert_double_gt(faults, 0.045 * transactions);
    for (size_t i = 0; i < DEVICES; i++) {
        ck_assert_uint_gt(good[0][i], 1000);
        ck_assert_uint_gt(good[1][i], 250);
    }
}

void add_tests(TCase *tests)
{
    const char *const wanted = getenv("DAMAGE_TRANSACTIONS");

    if (wanted) {
        const char *const rest = text_scan_unsigned(wanted, UINT32_MAX, &transactions);

        if (!rest || *rest != '\0' || transactions < USUAL_TRANSACTIONS) {
            printf("Bail out! DAMAGE_TRANSACTIONS takes a number from %d\n", USUAL_TRANSACTIONS);
            exit(EXIT_FAILURE);
        }
        tcase_set_timeout(tests, (double)transactions / LEAST_PER_SECOND);
    }
    tcase_add_test(tests, no_point_ever_shows_a_value_that_was_not_sent_for_it);
}
