/* Ports, turns, cancelling and counters. */
#include "lib/base/text.h"
#include "lib/bus/bus.h"
#include "tests/support/bench.h"

#include <fcntl.h>
#include <limits.h>

static const struct {
    const char *port;
    sensorhal_status status;
    const char *words;
} bad_ports[] = {
    {"", SENSORHAL_E_INVALID, "/dev/ttyUSB0"},
    {"ftp://host", SENSORHAL_E_INVALID, "tcp://HOST:50000"},
    {"tcp://", SENSORHAL_E_INVALID, "tcp://HOST:50000"},
    {"tcp://127.0.0.1:0", SENSORHAL_E_INVALID, "1 to 65535"},
    {"tcp://127.0.0.1:65536", SENSORHAL_E_INVALID, "1 to 65535"},
    {"tcp://[::1", SENSORHAL_E_INVALID, "[IPv6]:PORT"},
    {"/nonexistent/tty@fast", SENSORHAL_E_INVALID, "baud rate"},
    {"/nonexistent/tty@0", SENSORHAL_E_INVALID, "baud rate"},
    {"/nonexistent/tty@9600", SENSORHAL_E_PORT, "/nonexistent/tty@9600: no such port"},
    {"/nonexistent/soc@0/tty", SENSORHAL_E_PORT, "no such port"},
    {"/dev/null", SENSORHAL_E_PORT, "not a serial port"},
    {"/", SENSORHAL_E_PORT, "not a serial port"},
};

START_TEST(a_bad_port_is_refused_with_its_cause)
{
    ASSERT_FAILS(sensorhal_bus_open(bad_ports[_i].port, &bench.bus, &bench.error),
                 bad_ports[_i].status, bad_ports[_i].words);
    ck_assert_ptr_null(bench.bus);
}

START_TEST(a_port_has_one_owner_and_a_second_does_not_disturb_it)
{
    sensorhal_bus *second;
    char port[PATH_MAX];

    bench_start("tec:2");

    sensorhal_device *const device = bench_open("mecom:2");
    text_format(port, sizeof port, "%s@9600", sim_line_port(bench.line));
    ASSERT_FAILS(sensorhal_bus_open(port, &second, &bench.error), SENSORHAL_E_LOCKED,
                 "this very program");
    ck_assert_double_eq(value_of(device, "tec1.target"), 25);
    ck_assert(fcntl(bench.bus->port.descriptor, F_GETFD) & FD_CLOEXEC);

    sensorhal_bus_disconnect(bench.bus);
    ASSERT_OK(sensorhal_bus_open(port, &second, &bench.error));
    ck_assert_uint_eq(sensorhal_bus_baud(second), 9600);
    sensorhal_bus_close(second);
}

START_TEST(a_port_without_rs485_says_so)
{
    bench_start_bus("tec:2", (struct bus_setup){.rs485 = true});
    ASSERT_FAILS(sensorhal_device_open(bench.bus, "mecom:2", bench.devices, &bench.error),
                 SENSORHAL_E_PORT, "no RS-485 mode");
}

START_TEST(silence_names_port_device_rate_and_remedy)
{
    char expected[1024];
    const char *port;

    bench_start("tec:2");
    bench_expect_silence();
    port = sim_line_port(bench.line);
    text_format(
        expected, sizeof expected,
        "%s: no answer from mecom:3 at 57600 baud after 3 tries; run \"sensorhal probe %s\"", port,
        port);
    ASSERT_FAILS(sensorhal_device_open(bench.bus, "mecom:3", bench.devices, &bench.error),
                 SENSORHAL_E_NO_ANSWER, expected);

    sensorhal_bus_counters counters;
    sensorhal_bus_get_counters(bench.bus, &counters);
    ck_assert_uint_eq(counters.transactions, 3);
    ck_assert_uint_eq(counters.retries, 2);
    ck_assert_uint_eq(counters.timeouts, 3);
    ck_assert_uint_eq(counters.answers, 0);
    ck_assert_uint_eq(counters.bytes_sent, 3 * strlen("#0115AA?IF257D\r"));
    ck_assert_uint_eq(counters.connected, 1);
}

START_TEST(a_babbling_line_ends_in_an_error_and_recovers)
{
    static const char *const addresses[] = {"mecom:2", "msp:0x40"};
    static const char *const names[] = {"tec1.target", "p1.pressure"};
    double value;

    bench_start("tec:2 m330:0x40");

    sensorhal_device *const device = bench_open(addresses[_i]);
    SIM("babble on");
    bench_expect_silence();
    ASSERT_FAILS(sensorhal_device_get(device, names[_i], &value, &bench.error),
                 SENSORHAL_E_NO_ANSWER, "no answer");
    SIM("babble off");
    AWAIT(sensorhal_device_get(device, names[_i], &value, NULL) == SENSORHAL_OK);
}

static const struct {
    const char *line;
    const char *events[2];
} losses[] = {
    {"tec:2", {"unplug", "replug"}},
    {"--tcp tec:2", {"unplug", "replug"}},
    {"--tcp tec:2", {"drop", "greeting Welcome"}},
};

START_TEST(a_port_that_has_come_back_is_opened_by_the_next_call)
{
    bench_start(losses[_i].line);

    sensorhal_device *const device = bench_open("mecom:2");
    SIM("%s", losses[_i].events[0]);
    SIM("%s", losses[_i].events[1]);
    ASSERT_OK(sensorhal_device_set(device, "tec1.target", 30, &bench.error));
    ck_assert_str_eq(SIM("changes mecom:2"), "3000:1=30");
    ck_assert_uint_eq(health_of(device).identifications, 2);
}

START_TEST(a_server_that_has_gone_silent_is_connected_to_anew)
{
    double value;

    bench_start("--tcp tec:2");

    sensorhal_device *const device = bench_open("mecom:2");
    SIM("stall");
    bench_expect_silence();
    ASSERT_FAILS(sensorhal_device_set(device, "tec1.target", 30, &bench.error),
                 SENSORHAL_E_NO_ANSWER, "no answer");
    AWAIT(sensorhal_device_get(device, "tec1.target", &value, NULL) == SENSORHAL_OK);
    ck_assert_str_eq(SIM("changes mecom:2"), "");
}

struct contender {
    enum priority priority;
    char letter;
    sensorhal_status status;
    pthread_t thread;
};

static char order[8];

static void *contend(void *argument)
{
    struct contender *const contender = argument;
    struct turn turn;

    turn_init(&turn, bench.bus, contender->priority, NULL);
    contender->status = turn_take(&turn);
    if (contender->status == SENSORHAL_OK) {
        order[strlen(order)] = contender->letter;
        turn_release(&turn);
    }
    return NULL;
}

static size_t count_waiting(void)
{
    size_t count = 0;

    pthread_mutex_lock(&bench.bus->lock);
    for (const struct turn *turn = bench.bus->waiting; turn; turn = turn->next)
        count++;
    pthread_mutex_unlock(&bench.bus->lock);
    return count;
}

START_TEST(stops_go_before_writes_and_writes_before_reads)
{
    struct contender contenders[] = {
        {PRIORITY_READ, .letter = 'r'},  {PRIORITY_WRITE, .letter = 'w'},
        {PRIORITY_READ, .letter = 'R'},  {PRIORITY_STOP, .letter = 's'},
        {PRIORITY_WRITE, .letter = 'W'},
    };
    struct turn turn;

    bench_start("tec:2");
    turn_init(&turn, bench.bus, PRIORITY_READ, &bench.error);
    ASSERT_OK(turn_take(&turn));
    for (size_t i = 0; i < COUNT_OF(contenders); i++) {
        pthread_create(&contenders[i].thread, NULL, contend, &contenders[i]);
        AWAIT(count_waiting() == i + 1);
    }
    turn_release(&turn);
    for (size_t i = 0; i < COUNT_OF(contenders); i++)
        pthread_join(contenders[i].thread, NULL);
    ck_assert_str_eq(order, "swWrR");
}

START_TEST(a_call_that_waits_for_the_bus_can_be_cancelled)
{
    struct contender contender = {PRIORITY_WRITE, .letter = 'w'};
    struct turn turn;

    bench_start("tec:2");
    turn_init(&turn, bench.bus, PRIORITY_READ, &bench.error);
    ASSERT_OK(turn_take(&turn));
    pthread_create(&contender.thread, NULL, contend, &contender);
    AWAIT(count_waiting() == 1);
    sensorhal_bus_cancel(bench.bus);
    pthread_join(contender.thread, NULL);
    turn_release(&turn);
    ck_assert_int_eq(contender.status, SENSORHAL_E_CANCELLED);
    ck_assert_uint_eq(count_waiting(), 0);
}

static void *cancel_after_fault(void *unused)
{
    AWAIT(SIM_NUMBER("count mecom:2 faults") > 0);
    sensorhal_bus_cancel(bench.bus);
    return unused;
}

START_TEST(a_cancelled_write_says_whether_it_was_sent)
{
    pthread_t thread;

    bench_start("tec:2");

    sensorhal_device *const device = bench_open("mecom:2");
    sensorhal_bus_set_timeout(bench.bus, 600 * 1000);
    SIM("fault lose count=1 on=%s", _i == 0 ? "?V" : "VS");
    pthread_create(&thread, NULL, cancel_after_fault, NULL);
    ASSERT_FAILS(sensorhal_device_set(device, "tec1.target", 30, &bench.error),
                 _i == 0 ? SENSORHAL_E_CANCELLED : SENSORHAL_E_UNCONFIRMED, "cancelled");
    pthread_join(thread, NULL);
    ck_assert_double_eq(value_of(device, "tec1.target"), _i == 0 ? 25 : 30);
}

static void assert_printable(const sensorhal_bus *bus, sensorhal_trace_kind kind, const char *text,
                             void *seen)
{
    (void)bus;
    ((bool *)seen)[kind] = true;
    for (; *text; text++)
        ck_assert(*text >= ' ' && *text <= '~');
}

START_TEST(the_trace_shows_noise_as_text)
{
    bool seen[3] = {false};

    bench_start("tec:2 m330:0x40");
    sensorhal_bus_set_trace(bench.bus, assert_printable, seen);
    SIM("fault noise");
    bench_open("mecom:2");
    bench_open("msp:0x40");
    ck_assert(seen[SENSORHAL_TRACE_SENT] && seen[SENSORHAL_TRACE_RECEIVED] &&
              seen[SENSORHAL_TRACE_IGNORED]);
}

void add_tests(TCase *tests)
{
    bench_use(tests);
    ADD_TABLE_TEST(tests, a_bad_port_is_refused_with_its_cause, bad_ports);
    tcase_add_test(tests, a_port_has_one_owner_and_a_second_does_not_disturb_it);
    tcase_add_test(tests, a_port_without_rs485_says_so);
    tcase_add_test(tests, silence_names_port_device_rate_and_remedy);
    tcase_add_loop_test(tests, a_babbling_line_ends_in_an_error_and_recovers, 0, 2);
    ADD_TABLE_TEST(tests, a_port_that_has_come_back_is_opened_by_the_next_call, losses);
    tcase_add_test(tests, a_server_that_has_gone_silent_is_connected_to_anew);
    tcase_add_test(tests, stops_go_before_writes_and_writes_before_reads);
    tcase_add_test(tests, a_call_that_waits_for_the_bus_can_be_cancelled);
    tcase_add_loop_test(tests, a_cancelled_write_says_whether_it_was_sent, 0, 2);
    tcase_add_test(tests, the_trace_shows_noise_as_text);
}
