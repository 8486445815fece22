/* Handles that a child has inherited through a plain fork(). */
#include "tests/support/bench.h"

#include <netinet/in.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

enum { PATIENCE_S = 30 };

START_TEST(closing_lets_go_of_a_serial_port_that_a_child_still_has)
{
    sensorhal_bus *second;

    bench_start("tec:2");

    const pid_t child = fork_idle_child();
    sensorhal_bus_disconnect(bench.bus);
    ASSERT_OK(sensorhal_bus_open(sim_line_port(bench.line), &second, &bench.error));
    sensorhal_bus_close(second);
    end_child(child);
}

static int listen_on_loopback(unsigned *number)
{
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    const int listener = socket(AF_INET, SOCK_STREAM, 0);

    ck_assert_int_eq(bind(listener, (struct sockaddr *)&address, size), 0);
    ck_assert_int_eq(listen(listener, 1), 0);
    ck_assert_int_eq(getsockname(listener, (struct sockaddr *)&address, &size), 0);
    *number = ntohs(address.sin_port);
    return listener;
}

static void fill(int descriptor)
{
    static const char bytes[65536];

    while (send(descriptor, bytes, sizeof bytes, MSG_DONTWAIT) > 0)
        ;
}

/* In the last two rounds, bytes are left that the server has not taken. */
START_TEST(closing_ends_a_connection_that_a_child_still_has)
{
    char port[64];
    unsigned number;
    sensorhal_bus *bus;
    const int listener = listen_on_loopback(&number);

    snprintf(port, sizeof port, "%s://127.0.0.1:%u", _i % 2 ? "modbus" : "tcp", number);
    ASSERT_OK(sensorhal_bus_open(port, &bus, &bench.error));

    struct pollfd server = {.fd = accept(listener, NULL, NULL), .events = POLLRDHUP};
    const pid_t child = fork_idle_child();
    if (_i >= 2)
        fill(bus->port.descriptor);
    sensorhal_bus_close(bus);
    ck_assert_int_eq(poll(&server, 1, PATIENCE_S * 1000), 1);
    end_child(child);
    close(server.fd);
    close(listener);
}

/* The lock stands for one that the poller's thread holds at the moment of the fork. */
START_TEST(closing_in_a_child_does_not_disturb_its_polling_parent)
{
    sensorhal_bus_counters counters;
    sensorhal_bus *second;
    int status;

    bench_start(_i ? "tec:2 --tcp" : "tec:2");

    sensorhal_device *const device = bench_open("mecom:2");
    sensorhal_device_set_poll_ms(device, 5);
    bench_poll(0);
    pthread_mutex_lock(&bench.bus->lock);

    const pid_t child = fork();
    if (child == 0) {
        signal(SIGALRM, SIG_DFL);
        alarm(PATIENCE_S);
        sensorhal_poller_close(bench.poller);
        sensorhal_device_close(device);
        sensorhal_bus_close(bench.bus);
        execlp("true", "true", NULL); /* Ends without the sanitizers' checks at exit. */
        _exit(1);
    }
    pthread_mutex_unlock(&bench.bus->lock);
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    ck_assert_int_eq(status, 0);

    const uint64_t reads = health_of(device).reads;
    AWAIT(health_of(device).reads > reads + 3);
    sensorhal_bus_get_counters(bench.bus, &counters);
    ck_assert_uint_eq(counters.port_errors, 0);
    if (!_i)
        ASSERT_FAILS(sensorhal_bus_open(sim_line_port(bench.line), &second, &bench.error),
                     SENSORHAL_E_LOCKED, "in use");
}

void add_tests(TCase *tests)
{
    bench_use(tests);
    tcase_add_test(tests, closing_lets_go_of_a_serial_port_that_a_child_still_has);
    tcase_add_loop_test(tests, closing_ends_a_connection_that_a_child_still_has, 0, 4);
    tcase_add_loop_test(tests, closing_in_a_child_does_not_disturb_its_polling_parent, 0, 2);
}
