/* The simulator's pseudo-terminal and TCP port, and what can happen to them. */
#include "tests/sim/host.h"
#include "tools/sim/model/clock.h"

#include <limits.h>
#include <stdlib.h>
#include <termios.h>
#include <unistd.h>

#define REQUEST "#0115AA?IF257D\r"
#define ANSWER "!0115AA8065-TEC SW G01     342D\r"

static void converse(int port)
{
    host_send(port, REQUEST);
    host_expect(port, ANSWER);
}

static void set_rate(int port, speed_t rate)
{
    struct termios settings;

    ck_assert_int_eq(tcgetattr(port, &settings), 0);
    cfsetspeed(&settings, rate);
    ck_assert_int_eq(tcsetattr(port, TCSANOW, &settings), 0);
}

static void expect_the_end(int port)
{
    char byte;

    ck_assert_int_le(read(port, &byte, 1), 0);
    close(port);
}

START_TEST(an_answer_never_comes_before_its_time)
{
    struct sim_line *const line = sim_start("--paced --baud=9600 tec:1");
    const int port = host_open(line);
    const int64_t start = awake_ns();

    converse(port);
    ck_assert_int_ge(awake_ns() - start, NS_PER_S * 47 * 10 / 9600);
    close(port);
    sim_stop(line);
}
END_TEST

START_TEST(a_device_hears_only_its_own_rate)
{
    struct sim_line *const line = sim_start("tec:1");
    const int port = host_open(line);

    set_rate(port, B1000000);
    host_send(port, REQUEST);
    ck_assert_str_eq(sim_do(line, "count mecom:1 requests"), "0");
    sim_do(line, "set mecom:1 baud 1000000");
    converse(port);
    close(port);
    sim_stop(line);
}
END_TEST

START_TEST(a_host_may_switch_at_once_after_broadcasting_a_rate)
{
    struct sim_line *const line = sim_start("tec:1");
    struct mecom_frame change = {MECOM_REQUEST, 255, .payload = "CS000F4240", .payload_size = 10};
    const int port = host_open(line);
    char frame[32] = "";

    mecom_encode(&change, (uint8_t *)frame, sizeof frame);
    host_send(port, frame);
    set_rate(port, B1000000);
    ck_assert_str_eq(sim_do(line, "changes mecom:1"), "CS 1000000");
    close(port);
    sim_stop(line);
}
END_TEST

START_TEST(a_pseudo_terminal_returns_under_another_name)
{
    struct sim_line *const line = sim_start("tec:1");
    const int former = host_open(line);
    char before[PATH_MAX];
    char after[PATH_MAX];

    ck_assert_ptr_nonnull(realpath(sim_line_port(line), before));
    sim_do(line, "unplug");
    expect_the_end(former);
    ck_assert_int_eq(host_open(line), -1);
    sim_do(line, "replug");
    ck_assert_ptr_nonnull(realpath(sim_line_port(line), after));
    ck_assert_str_ne(before, after);

    const int port = host_open(line);
    converse(port);
    close(port);
    sim_stop(line);
}
END_TEST

START_TEST(a_tcp_port_returns_with_the_same_number)
{
    struct sim_line *const line = sim_start("--tcp tec:1");
    const int former = host_open(line);

    converse(former);
    sim_do(line, "unplug");
    expect_the_end(former);
    ck_assert_int_eq(host_open(line), -1);
    sim_do(line, "replug");

    const int port = host_open(line);
    converse(port);
    sim_do(line, "drop");
    expect_the_end(port);
    sim_stop(line);
}
END_TEST

START_TEST(a_new_client_replaces_one_that_has_stalled)
{
    struct sim_line *const line = sim_start("--tcp tec:1");
    const int former = host_open(line);

    sim_do(line, "stall");
    host_send(former, REQUEST);
    sim_do(line, "greeting Hello there");

    const int port = host_open(line);
    host_expect(port, "Hello there\r\n");
    converse(port);
    expect_the_end(former);
    ck_assert_str_eq(sim_do(line, "count mecom:1 requests"), "1");
    close(port);
    sim_stop(line);
}
END_TEST

START_TEST(babble_comes_unasked)
{
    struct sim_line *const line = sim_start("tec:1");
    const int port = host_open(line);
    uint8_t noise[100];

    sim_do(line, "babble on");
    host_read(port, noise, sizeof noise);
    sim_do(line, "babble off");
    tcflush(port, TCIFLUSH);
    converse(port);
    close(port);
    sim_stop(line);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, an_answer_never_comes_before_its_time);
    tcase_add_test(tests, a_device_hears_only_its_own_rate);
    tcase_add_test(tests, a_host_may_switch_at_once_after_broadcasting_a_rate);
    tcase_add_test(tests, a_pseudo_terminal_returns_under_another_name);
    tcase_add_test(tests, a_tcp_port_returns_with_the_same_number);
    tcase_add_test(tests, a_new_client_replaces_one_that_has_stalled);
    tcase_add_test(tests, babble_comes_unasked);
}
