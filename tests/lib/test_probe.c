/* Searching a line. A sweep of the addresses takes seconds, so the cases run side by side. */
#include "lib/base/text.h"
#include "lib/model/search.h"
#include "tests/support/bench.h"

#include <pthread.h>

static struct search_case {
    const char *line;
    const char *command;
    const char *expected; /* A list of what is found, or part of the error's message. */
    uint32_t timeout_ms;
    bool opens; /* Open the only device, and do not probe. */

    struct sim_line *sim;
    pthread_t thread;
    char found[1024];
} cases[] = {
    {"tec:1 ldd:97 rmm:254 m1500:0x28,epi=0x2a evi:0x41", "echo on",
     .expected = "mecom:1 TEC-1122 57600; mecom:97 LDD-1321 57600; mecom:254 RMM-1182 57600; "
                 "msp:0x28 COMM-SERIAL 57600; msp:0x28.0xf0.0x2a EPI 57600; msp:0x41 EVI 57600; "},
    {"tec:2,baud=1000000 m330:0x40,baud=9600",
     .expected = "msp:0x40 EPI 9600; mecom:2 TEC-1122 1000000; "},
    {"tec:2,delay=50ms tec:254,delay=50ms",
     .expected = "mecom:2 TEC-1122 57600; mecom:254 TEC-1122 57600; "},
    {"tec:2 m1500:0x29,baud=19200",
     .expected =
         "mecom:2 TEC-1122 57600; msp:0x29 COMM-SERIAL 19200; msp:0x29.0xf0.0x40 EPI 19200; "},
    {"m330:0x40,baud=19200,delay=90ms", .expected = "msp:0x40 EPI 19200; ", .timeout_ms = 250},
    {"m1500:0x28,baud=115200,delay=150ms",
     .expected = "msp:0x28 COMM-SERIAL 115200; msp:0x28.0xf0.0x40 EPI 115200; ", .timeout_ms = 250},
    {"m1500:0x28,baud=19200,epi=0x2a", "set all extended-only on",
     .expected = "msp:0x28.0xf0.0x28 COMM-SERIAL 19200; msp:0x28.0xf0.0x2a EPI 19200; "},
    {"--tcp tec-old:9", "greeting Hello", .expected = "mecom:9 TEC-1091 0; "},
    {"tec:2", "mute all", .expected = ""},
    {"tec:2", "babble on", .expected = "never falls silent"},
    {"tec:77", .expected = "mecom:77", .opens = true},
    {"ldd-112x:200", .expected = "mecom:200", .opens = true},
    {"m1500:0x28", .expected = "msp:0x28.0xf0.0x40", .opens = true},
    {"tec:2 ldd:3", .expected = "mecom:2 (TEC-1122), mecom:3 (LDD-1321)", .opens = true},
    {"tec:2 m330:0x40", .expected = "mecom:2 (TEC-1122), msp:0x40 (EPI)", .opens = true},
    {"tec:2,baud=9600", .expected = "no answer from any device at 57600 baud", .opens = true},
};

static void list(sensorhal_device *device, uint32_t baud, void *user)
{
    struct search_case *const search = user;
    sensorhal_identity identity;

    sensorhal_device_get_identity(device, &identity);
    text_append(search->found, sizeof search->found, "%s %s %u; ", identity.address, identity.model,
                (unsigned)baud);
}

static void *run(void *argument)
{
    struct search_case *const search = argument;
    sensorhal_device *device = NULL;
    sensorhal_bus *bus;
    sensorhal_error error;
    sensorhal_status status = sensorhal_bus_open(sim_line_port(search->sim), &bus, &error);

    if (status == SENSORHAL_OK)
        sensorhal_bus_set_timeout(bus, search->timeout_ms);
    if (status == SENSORHAL_OK)
        status = search->opens ? sensorhal_device_open(bus, NULL, &device, &error)
                               : sensorhal_bus_probe(bus, 0, list, NULL, search, &error);
    if (status != SENSORHAL_OK || device)
        text_copy(search->found, sizeof search->found,
                  device ? sensorhal_device_name(device) : error.message);
    sensorhal_device_close(device);
    sensorhal_bus_close(bus);
    return NULL;
}

START_TEST(every_device_is_found_once_and_left_unchanged)
{
    for (struct search_case *search = cases; search < cases + COUNT_OF(cases); search++) {
        search->sim = sim_start(search->line);
        if (search->command)
            sim_do(search->sim, "%s", search->command);
        ck_assert_int_eq(pthread_create(&search->thread, NULL, run, search), 0);
    }
    for (struct search_case *search = cases; search < cases + COUNT_OF(cases); search++) {
        const size_t length = strlen(search->expected);

        pthread_join(search->thread, NULL);
        if (length == 0 || search->expected[length - 1] == ' ')
            ck_assert_str_eq(search->found, search->expected);
        else
            ASSERT_CONTAINS(search->found, search->expected);
        ck_assert_str_eq(sim_do(search->sim, "changes all"), "");
        sim_stop(search->sim);
    }
}

/* The rest of a full search takes long. */
static void stop_at_msp(const char *step, double done, void *user)
{
    (void)done;
    (void)user;
    if (strstr(step, "MSP"))
        sensorhal_bus_cancel(bench.bus);
}

START_TEST(a_full_probe_finds_devices_behind_a_router)
{
    struct search_case search = {0};

    bench_start("--tcp --baud=1000000 tec:2,routed=on ldd:200,routed=on");
    sensorhal_bus_set_timeout(bench.bus, 500);
    sensorhal_bus_probe(bench.bus, 0, list, stop_at_msp, &search, NULL);
    ck_assert_str_eq(search.found, "");
    sensorhal_bus_probe(bench.bus, SENSORHAL_PROBE_FULL, list, stop_at_msp, &search, NULL);
    ck_assert_str_eq(search.found, "mecom:2 TEC-1122 0; mecom:200 LDD-1321 0; ");
    ck_assert_str_eq(SIM("changes all"), "");
}

static const struct transport *whole_transport;

static sensorhal_status set_few_rates(struct port *port, uint32_t baud,
                                      const struct deadline *deadline, sensorhal_error *error)
{
    if (baud != 57600 && baud != 460800)
        return FAIL(error, SENSORHAL_E_UNSUPPORTED, "the port lacks this rate");
    return whole_transport->set_baud(port, baud, deadline, error);
}

START_TEST(a_rate_that_the_port_lacks_is_skipped)
{
    static struct transport transport;
    struct search_case search = {0};

    bench_start("m330:0x40,baud=460800");
    sensorhal_bus_set_timeout(bench.bus, 250);
    whole_transport = bench.bus->port.transport;
    transport = *whole_transport;
    transport.set_baud = set_few_rates;
    bench.bus->port.transport = &transport;
    ASSERT_OK(sensorhal_bus_probe(bench.bus, 0, list, NULL, &search, &bench.error));
    ck_assert_str_eq(search.found, "msp:0x40 EPI 460800; ");
}

/* Address 1 is too slow for a sweep's patience, 2 is absent, and 3 answers at once. */
static sensorhal_status ping_slow_and_quick(struct turn *turn)
{
    const bool patient = turn->first_patience_ns == 0;

    turn->heard = turn->address == 3 || (turn->address == 1 && patient);
    turn->stray = turn->address == 2 && patient;
    return turn->heard ? SENSORHAL_OK : SENSORHAL_E_NO_ANSWER;
}

START_TEST(a_quick_last_answer_does_not_hide_a_slow_device)
{
    struct turn turn;
    struct search search = {.turn = &turn, .scheme = drivers[0]->scheme};
    bool answered[3];

    bench_start("tec:2");
    turn_init(&turn, bench.bus, PRIORITY_READ, &bench.error);
    ASSERT_OK(search_sweep(&search, "", ping_slow_and_quick, (uint32_t[]){1, 2, 3}, 3, answered));
    ck_assert(answered[0] && !answered[1] && answered[2]);
}

static void cancel(const char *step, double done, void *user)
{
    (void)user;
    if (done > 0) {
        ck_assert_str_eq(step, "MeCom addresses at 57600 baud");
        sensorhal_bus_cancel(bench.bus);
    }
}

START_TEST(a_probe_shows_progress_and_can_be_cancelled)
{
    bench_start("tec:2");
    ASSERT_FAILS(sensorhal_bus_probe(bench.bus, 0, list, cancel, cases, &bench.error),
                 SENSORHAL_E_CANCELLED, "cancelled");
}

void add_tests(TCase *tests)
{
    bench_use(tests);
    tcase_add_test(tests, every_device_is_found_once_and_left_unchanged);
    tcase_add_test(tests, a_full_probe_finds_devices_behind_a_router);
    tcase_add_test(tests, a_rate_that_the_port_lacks_is_skipped);
    tcase_add_test(tests, a_quick_last_answer_does_not_hide_a_slow_device);
    tcase_add_test(tests, a_probe_shows_progress_and_can_be_cancelled);
}
