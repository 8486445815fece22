/* When the simulated wire delivers. The times are given to it, so nothing here waits. */
#include "tests/support/suite.h"
#include "tools/sim/line/wire.h"

#include <stdlib.h>

/* 15 bytes out and 32 back. At 10000 baud, a byte takes 1 ms. */
#define REQUEST "#0115AA?IF257D\r"
#define TO_ALL "#0015AA?IF62AE\r"

enum { BAUD = 10000, BURSTS = 3 };

static const struct {
    const char *devices[2];
    const char *fault;
    const char *sent;
    struct {
        int64_t ms;
        size_t size;
    } bursts[BURSTS];
} cases[] = {
    {{"tec:1"}, NULL, REQUEST, {{47, 32}}},
    {{"tec:1"}, NULL, "xx" REQUEST "xx", {{49, 32}}},
    {{"tec:1"}, NULL, REQUEST REQUEST, {{47, 32}, {79, 32}}},
    {{"tec:1,delay=20ms"}, NULL, REQUEST, {{67, 32}}},
    {{"tec:1,2052=3000"}, NULL, REQUEST, {{50, 32}}},
    {{"tec:1"}, "split", REQUEST, {{31, 16}, {52, 16}}},
    {{"tec:1"}, "duplicate delay=10ms", REQUEST, {{47, 32}, {89, 32}}},
    {{"tec:1"}, "late count=1", REQUEST REQUEST, {{247, 32}, {279, 32}}},
    {{"tec:1", "tec:2,delay=10ms"}, NULL, TO_ALL, {{57, 42}}},
    {{"tec:1,delay=50ms", "tec:2"}, NULL, TO_ALL, {{47, 32}, {97, 32}}},
    {{"tec:1,baud=9600"}, NULL, REQUEST, {{0}}},
};

START_TEST(a_burst_is_due_when_its_last_byte_has_crossed)
{
    static struct wire wire;
    const int64_t start = awake_ns();
    char text[256];
    struct sim_reply reply = {text, sizeof text, 0};

    wire_init(&wire, BAUD, 0, false);
    for (size_t i = 0; i < 2 && cases[_i].devices[i]; i++)
        ck_assert(rack_add(&wire.rack, cases[_i].devices[i], &reply));
    if (cases[_i].fault) {
        char *const words = strdup(cases[_i].fault);

        ck_assert(faults_add(&wire.faults, &wire.rack, words, &reply));
        free(words);
    }
    wire_hear(&wire, (const uint8_t *)cases[_i].sent, strlen(cases[_i].sent), BAUD, start);
    for (size_t i = 0; i < BURSTS && cases[_i].bursts[i].size > 0; i++) {
        ck_assert_int_eq(wire_due(&wire) - start, cases[_i].bursts[i].ms * NS_PER_MS);

        struct burst *const burst = wire_take(&wire, wire_due(&wire));
        ck_assert_uint_eq(burst->size, cases[_i].bursts[i].size);
        free(burst);
    }
    ck_assert_int_eq(wire_due(&wire), SIM_NEVER);
    wire_destroy(&wire);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, a_burst_is_due_when_its_last_byte_has_crossed, cases);
}
