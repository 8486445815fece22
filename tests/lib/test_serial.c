/*
 * What a real serial port does and a pseudo-terminal does not. The linker sends the library's calls
 * through the functions below, which play the driver's part.
 */
#include "lib/base/text.h"
#include "tests/support/bench.h"

#include <asm/termbits.h>
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/serial.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#ifndef TCGETS2
#define termios2 termios
#define TCGETS2 TCGETS
#define TCSETS2 TCSETS
#endif

static struct {
    bool is_pseudo_terminal;
    bool has_rs485;
    _Atomic uint32_t most_baud; /* Asked for more, it keeps its rate, as a 16550 does, */
    bool clamps;                /* or takes this one, as a CP2101 does. */
    atomic_int descriptor;
    atomic_int openings;
    atomic_bool exclusive;
    atomic_bool deaf; /* Until it is opened anew. */
    atomic_bool stalls_at_change;
    atomic_int unsent; /* Bytes that no flush removes. Closing waits for them. */
    int serial_flags;
    uint32_t rs485_flags;
} uart;

static struct {
    pthread_mutex_t lock;
    char text[4096];
} notices = {PTHREAD_MUTEX_INITIALIZER, ""};

int __real_ioctl(int descriptor, unsigned long request, ...);
int __wrap_ioctl(int descriptor, unsigned long request, ...);
ssize_t __real_write(int descriptor, const void *bytes, size_t size);
ssize_t __wrap_write(int descriptor, const void *bytes, size_t size);
int __real_close(int descriptor);
int __wrap_close(int descriptor);

static int set_within_limit(int descriptor, const struct termios2 *wanted)
{
    struct termios2 taken = *wanted;

    if (uart.most_baud != 0 && taken.c_ospeed > uart.most_baud) {
        __real_ioctl(descriptor, TCGETS2, &taken);
        if (uart.clamps) {
            taken.c_cflag = (taken.c_cflag & ~(tcflag_t)CBAUD) | BOTHER;
            taken.c_ispeed = taken.c_ospeed = uart.most_baud;
        }
    }
    return __real_ioctl(descriptor, TCSETS2, &taken);
}

int __wrap_ioctl(int descriptor, unsigned long request, ...)
{
    va_list arguments;

    va_start(arguments, request);

    void *const argument = va_arg(arguments, void *);
    va_end(arguments);
    if (request == TIOCGDEV && !uart.is_pseudo_terminal) {
        uart.descriptor = descriptor;
        uart.openings++;
        uart.deaf = false;
        *(unsigned *)argument = (unsigned)makedev(188, 0);
        return 0;
    }
    switch (descriptor == uart.descriptor ? request : 0) {
    case TCSETS2:
        return set_within_limit(descriptor, argument);
    case TIOCEXCL:
    case TIOCNXCL:
        uart.exclusive = request == TIOCEXCL;
        return 0;
    case TIOCOUTQ:
        *(int *)argument = uart.unsent;
        return 0;
    case TIOCGSERIAL:
        return 0;
    case TIOCSSERIAL:
        uart.serial_flags = ((const struct serial_struct *)argument)->flags;
        return 0;
    case TIOCSRS485:
        uart.rs485_flags = ((const struct serial_rs485 *)argument)->flags;
        errno = ENOTTY;
        return uart.has_rs485 ? 0 : -1;
    default: /* So it has no modem lines. */
        return __real_ioctl(descriptor, request, argument);
    }
}

ssize_t __wrap_write(int descriptor, const void *bytes, size_t size)
{
    if (descriptor != uart.descriptor)
        return __real_write(descriptor, bytes, size);
    if (uart.stalls_at_change && memmem(bytes, size, "VS", 2))
        uart.unsent += (int)size;
    return uart.deaf || uart.unsent > 0 ? (ssize_t)size : __real_write(descriptor, bytes, size);
}

int __wrap_close(int descriptor)
{
    int ours = descriptor;

    while (descriptor == uart.descriptor && uart.unsent > 0)
        usleep(1000);
    atomic_compare_exchange_strong(&uart.descriptor, &ours, -1);
    return __real_close(descriptor);
}

static void keep_notice(const sensorhal_bus *bus, const char *text, void *unused)
{
    (void)bus;
    (void)unused;
    pthread_mutex_lock(&notices.lock);
    text_append(notices.text, sizeof notices.text, "%s\n", text);
    pthread_mutex_unlock(&notices.lock);
}

static int count_notices(const char *words)
{
    int count = 0;

    pthread_mutex_lock(&notices.lock);
    for (const char *at = notices.text; (at = strstr(at, words)); at++)
        count++;
    pthread_mutex_unlock(&notices.lock);
    return count;
}

static void start(const char *words, struct bus_setup setup)
{
    uart.descriptor = -1;
    setup.timeout_ms = 3000;
    bench_start_bus(words, setup);
    sensorhal_bus_set_notice(bench.bus, keep_notice, NULL);
}

static int open_beside(void)
{
    const int other = open(sim_line_port(bench.line), O_RDWR | O_NOCTTY);

    ck_assert_int_ge(other, 0);
    return other;
}

/* As another program might leave it: with flow control, two stop bits and line editing. */
static void spoil_settings(tcflag_t rate)
{
    const int other = open_beside();
    struct termios2 is;

    ck_assert_int_eq(ioctl(other, TCGETS2, &is), 0);
    is.c_iflag |= IXON | IXOFF | ICRNL | ISTRIP;
    is.c_oflag |= OPOST;
    is.c_cflag |= CSTOPB | CRTSCTS;
    is.c_lflag |= ICANON | ECHO | ISIG;
    if (rate != 0)
        is.c_cflag = (is.c_cflag & ~(tcflag_t)CBAUD) | rate;
    ck_assert_int_eq(ioctl(other, TCSETS2, &is), 0);
    close(other);
}

static uint64_t count_answers(void)
{
    sensorhal_bus_counters counters;

    sensorhal_bus_get_counters(bench.bus, &counters);
    return counters.answers;
}

static bool is_connected(void)
{
    sensorhal_bus_counters counters;

    sensorhal_bus_get_counters(bench.bus, &counters);
    return counters.connected;
}

static size_t count_descriptors(void)
{
    DIR *const folder = opendir("/proc/self/fd");
    size_t count = 0;

    while (readdir(folder))
        count++;
    closedir(folder);
    return count;
}

/* A simulated device hears nothing at another rate than its own. */
static const uint32_t rates[] = {9600, 57600, 250000, 921600, 1000000};

START_TEST(the_port_is_raw_at_the_rate)
{
    char words[64];
    struct termios2 is;

    text_format(words, sizeof words, "--baud=%u tec:2,1000:1=21.5 m330:0x40,p1=100,p1.unit=25",
                (unsigned)rates[_i]);
    start(words, (struct bus_setup){.baud = rates[_i]});
    spoil_settings(0);
    ck_assert_double_eq(value_of(bench_open("mecom:2"), "tec1.temperature"), 21.5);
    ck_assert_double_eq(value_of(bench_open("msp:0x40"), "p1.pressure"), 100);
    ck_assert_int_eq(ioctl(uart.descriptor, TCGETS2, &is), 0);
    ck_assert_uint_eq(is.c_cflag & (CSIZE | PARENB | CSTOPB | CRTSCTS), CS8);
    ck_assert_uint_eq(is.c_iflag & (IXON | IXOFF | ICRNL | ISTRIP), 0);
    ck_assert_uint_eq(is.c_lflag & (ICANON | ECHO | ISIG), 0);
    ck_assert_uint_eq(is.c_oflag & OPOST, 0);
    ck_assert(fcntl(uart.descriptor, F_GETFD) & FD_CLOEXEC);
    ck_assert(fcntl(uart.descriptor, F_GETFL) & O_NONBLOCK);
    ck_assert(uart.serial_flags & (int)ASYNC_LOW_LATENCY);
}

START_TEST(a_second_opener_is_refused_before_it_sets_anything)
{
    char port[PATH_MAX];
    sensorhal_bus *second;

    start("tec:2,1000:1=21.5", (struct bus_setup){0});

    sensorhal_device *const device = bench_open("mecom:2");
    text_format(port, sizeof port, "%s@9600", sim_line_port(bench.line));
    uart.is_pseudo_terminal = true;
    ASSERT_FAILS(sensorhal_bus_open(port, &second, &bench.error), SENSORHAL_E_LOCKED, "in use");
    ck_assert(uart.exclusive);
    ck_assert_double_eq(value_of(device, "tec1.temperature"), 21.5);
    ck_assert_int_eq(count_notices("\n"), 0);
    sensorhal_bus_disconnect(bench.bus);
    ck_assert(!uart.exclusive);
    ASSERT_OK(sensorhal_bus_open(port, &second, &bench.error));
    sensorhal_bus_close(second);
}

START_TEST(a_hang_up_is_an_error_and_the_port_comes_back)
{
    double value;

    start("tec:2,1000:1=21.5", (struct bus_setup){0});

    sensorhal_device *const device = bench_open("mecom:2");
    const size_t descriptors = count_descriptors();
    SIM("unplug");
    ck_assert_int_eq(sensorhal_device_get(device, "tec1.temperature", &value, NULL),
                     SENSORHAL_E_PORT);
    SIM("replug");
    ck_assert_double_eq(value_of(device, "tec1.temperature"), 21.5);
    ck_assert_int_ge(uart.descriptor, 0);
    ck_assert_uint_eq(count_descriptors(), descriptors);
}

START_TEST(rs485_is_asked_of_the_kernel)
{
    start("tec:2", (struct bus_setup){.rs485 = true});

    sensorhal_device *const device = bench_create((struct device_setup){.address = "mecom:2"});
    const size_t descriptors = count_descriptors();
    ASSERT_FAILS(sensorhal_device_connect(device, &bench.error), SENSORHAL_E_PORT,
                 "no RS-485 mode");
    ck_assert_uint_eq(count_descriptors(), descriptors);
    uart.has_rs485 = true;
    ASSERT_OK(sensorhal_device_connect(device, &bench.error));
    ck_assert_uint_eq(uart.rs485_flags, SER_RS485_ENABLED | SER_RS485_RTS_ON_SEND);
}

/* It would keep the mark after a process was killed, for as long as its other side is open. */
START_TEST(a_pseudo_terminal_is_not_marked_exclusive)
{
    int exclusive = -1;

    uart.is_pseudo_terminal = true;
    start("tec:2", (struct bus_setup){0});
    bench_open("mecom:2");
    ck_assert_int_eq(ioctl(bench.bus->port.descriptor, TIOCGEXCL, &exclusive), 0);
    ck_assert_int_eq(exclusive, 0);
}

static const struct {
    tcflag_t rate;
    const char *notice;
} disturbances[] = {
    {B9600, "another program has set the port to 9600 baud"},
    {0, "another program has changed the port's settings"},
};

START_TEST(what_another_program_sets_is_undone_before_the_next_frame)
{
    start("tec:2,1000:1=21.5", (struct bus_setup){0});

    sensorhal_device *const device = bench_open("mecom:2");
    spoil_settings(disturbances[_i].rate);
    ASSERT_OK(sensorhal_device_act(device, 0, SENSORHAL_STOP, &bench.error));
    ck_assert_double_eq(value_of(device, "tec1.temperature"), 21.5);
    ck_assert_int_eq(count_notices(disturbances[_i].notice), 1);
    ck_assert_int_eq(count_notices("\n"), 1);
}

START_TEST(a_deaf_adapter_is_opened_anew)
{
    start("tec:2 tec:3", (struct bus_setup){0});

    sensorhal_device *const device = bench_open("mecom:2");
    bench_open("mecom:3");
    bench_expect_silence();
    bench_poll(0);
    AWAIT(link_of(device) == SENSORHAL_LINK_ONLINE);
    uart.deaf = true;
    AWAIT(uart.openings == 2);

    const uint64_t answers = count_answers();
    AWAIT(count_answers() > answers && link_of(device) == SENSORHAL_LINK_ONLINE);
    ck_assert_int_eq(count_notices("on opening the port anew"), 1);
}

START_TEST(a_stop_gets_through_a_deaf_adapter)
{
    start("tec:2,2010:1=1", (struct bus_setup){0});

    sensorhal_device *const device = bench_open("mecom:2");
    bench_expect_silence();
    uart.deaf = true;
    ASSERT_OK(sensorhal_device_act(device, 0, SENSORHAL_STOP, &bench.error));
    ck_assert(SIM_NUMBER("count mecom:2 ES") > 0);
}

START_TEST(a_line_that_is_switched_off_causes_no_notice)
{
    start("tec:2", (struct bus_setup){0});

    sensorhal_device *const device = bench_open("mecom:2");
    bench_expect_silence();
    SIM("mute mecom:2");
    bench_poll(0);
    while (uart.openings < 3)
        ck_assert(is_connected() && usleep(100) == 0);
    SIM("unmute mecom:2");
    AWAIT(link_of(device) == SENSORHAL_LINK_ONLINE);
    ck_assert_int_eq(count_notices("\n"), 0);
}

START_TEST(a_neighbours_answer_is_not_taken_for_a_cure)
{
    start("tec:2,muted=on tec:3", (struct bus_setup){0});

    sensorhal_device *const neighbour = bench_open("mecom:3");
    sensorhal_device *const absent = bench_create((struct device_setup){.address = "mecom:2"});
    bench_expect_silence();
    ASSERT_FAILS(sensorhal_device_connect(absent, &bench.error), SENSORHAL_E_NO_ANSWER,
                 "no answer");
    usleep(1600000); /* A port is opened anew after 1.5 s of silence. */
    value_of(neighbour, "tec1.temperature");
    ck_assert_int_eq(uart.openings, 2);
    ck_assert_int_eq(count_notices("\n"), 0);
}

static void count_found(sensorhal_device *device, uint32_t baud, void *count)
{
    (void)device;
    (void)baud;
    ++*(int *)count;
}

START_TEST(only_a_probe_that_finds_nothing_has_the_port_opened_anew)
{
    int found = 0;

    start("tec:2", (struct bus_setup){.baud = 57600});
    bench_expect_silence();
    ASSERT_OK(sensorhal_bus_probe(bench.bus, 0, count_found, NULL, &found, &bench.error));
    ck_assert_int_eq(found, 1);
    ck_assert_int_eq(uart.openings, 1);
    ck_assert_int_eq(count_notices("\n"), 0);
    uart.deaf = true;
    AWAIT(sensorhal_bus_probe(bench.bus, 0, count_found, NULL, &found, NULL) == SENSORHAL_OK &&
          found == 2);
}

START_TEST(a_hang_up_is_noticed_between_slow_polls)
{
    start("tec:2", (struct bus_setup){0});

    sensorhal_device *const device =
        bench_create((struct device_setup){.address = "mecom:2", .poll_ms = 3600000});
    bench_poll(0);
    AWAIT(link_of(device) == SENSORHAL_LINK_ONLINE);
    SIM("unplug");
    AWAIT(!is_connected());
    ck_assert_int_eq(uart.descriptor, -1);
    ck_assert_int_eq(count_notices("the port has gone"), 1);
    SIM("replug");
    AWAIT(health_of(device).identifications == 2);
}

START_TEST(no_device_is_moved_to_a_rate_that_the_port_lacks)
{
    uart.most_baud = _i == 0 ? 115200 : 921600;
    uart.clamps = _i == 1;
    start("tec:2 tec:3", (struct bus_setup){.fast_baud = 1000000});

    sensorhal_device *const device = bench_open("mecom:2");
    bench_open("mecom:3");
    bench_poll(0);
    AWAIT(health_of(device).reads > 5);
    ck_assert_uint_eq(health_of(device).failed_reads, 0);
    ck_assert_double_eq(SIM_NUMBER("count mecom:2 CS") + SIM_NUMBER("count mecom:3 CS"), 0);
    ck_assert_int_eq(count_notices("does not have 1000000 baud"), 1);
    ck_assert_int_eq(count_notices("stays at 57600 baud"), 1);

    uart.most_baud = 0;
    SIM("unplug");
    SIM("replug");
    AWAIT(SIM_NUMBER("get mecom:2 baud") == 1000000);
}

START_TEST(a_base_rate_that_the_port_lacks_is_named)
{
    uart.most_baud = 115200;
    start("tec:2", (struct bus_setup){.baud = 230400});
    ASSERT_FAILS(sensorhal_device_connect(bench_create((struct device_setup){.address = "mecom:2"}),
                                          &bench.error),
                 SENSORHAL_E_PORT, "does not have 230400 baud");
    ck_assert_double_eq(SIM_NUMBER("count mecom:2 ?IF"), 0);
    ck_assert(!uart.exclusive);
}

START_TEST(a_rate_that_the_cable_does_not_carry_is_tried_once)
{
    start("tec:2 tec:3", (struct bus_setup){.fast_baud = 1000000});
    SIM("cable 115200");

    sensorhal_device *const first = bench_open("mecom:2");
    sensorhal_device *const second = bench_open("mecom:3");
    bench_expect_silence();
    bench_poll(0);
    AWAIT(count_notices("does not carry that; the line stays at 57600 baud") == 1);
    SIM("advance 6s");
    AWAIT(health_of(first).reads > 10 && health_of(second).reads > 10);
    ck_assert_double_eq(SIM_NUMBER("count mecom:2 CS") + SIM_NUMBER("count mecom:3 CS"), 1);
}

/* The tries at the fast rate outlast the 5 s after which the device goes back by itself. */
START_TEST(a_long_timeout_does_not_hide_that_the_cable_lacks_the_rate)
{
    start("tec:2", (struct bus_setup){.fast_baud = 1000000});
    SIM("cable 115200");

    sensorhal_device *const device = bench_open("mecom:2");
    sensorhal_bus_set_timeout(bench.bus, 2000);
    bench_poll(0);
    AWAIT(SIM_NUMBER("count mecom:2 CS") > 0);
    AWAIT(health_of(device).reads > 10);
    ck_assert_int_eq(count_notices("does not carry that; the line stays at 57600 baud"), 1);
    ck_assert_double_eq(SIM_NUMBER("count mecom:2 CS"), 1);
}

START_TEST(a_rate_that_keeps_losing_answers_is_given_up)
{
    start("tec:2", (struct bus_setup){.fast_baud = 1000000});

    sensorhal_device *const device = bench_open("mecom:2");
    bench_expect_silence();
    bench_poll(0);
    AWAIT(SIM_NUMBER("get mecom:2 baud") == 1000000 && health_of(device).reads > 3);
    SIM("fault corrupt mecom:2 rate=0.4");
    AWAIT(count_notices("keeps losing answers at 1000000 baud") == 1);
    SIM("heal");

    const uint64_t reads = health_of(device).reads;
    AWAIT(health_of(device).reads > reads + 10);
    ck_assert_double_eq(SIM_NUMBER("get mecom:2 baud"), 57600);
}

START_TEST(restarts_do_not_cost_the_fast_rate)
{
    start("tec:2", (struct bus_setup){.fast_baud = 1000000});

    sensorhal_device *const device = bench_open("mecom:2");
    bench_expect_silence();
    bench_poll(0);
    for (int i = 0; i < 4; i++) {
        AWAIT(SIM_NUMBER("get mecom:2 baud") == 1000000);

        const uint64_t reads = health_of(device).reads;
        AWAIT(health_of(device).reads > reads + 2);
        SIM("reboot mecom:2");
    }
    AWAIT(SIM_NUMBER("get mecom:2 baud") == 1000000);
    ck_assert_int_eq(count_notices("fast_baud"), 0);
}

static void restart_after_move(const sensorhal_bus *bus, sensorhal_trace_kind kind,
                               const char *text, void *restarted)
{
    (void)bus;
    (void)text;
    if (kind == SENSORHAL_TRACE_RECEIVED && !atomic_load((atomic_bool *)restarted) &&
        SIM_NUMBER("count mecom:2 CS") > 0) {
        SIM("reboot mecom:2");
        atomic_store((atomic_bool *)restarted, true);
    }
}

START_TEST(a_restart_just_after_the_move_is_not_blamed_on_the_cable)
{
    static atomic_bool restarted;

    start("ldd:2", (struct bus_setup){.fast_baud = 1000000});
    bench_open("mecom:2");
    sensorhal_bus_set_timeout(bench.bus, 300);
    sensorhal_bus_set_trace(bench.bus, restart_after_move, &restarted);
    bench_poll(0);
    AWAIT(atomic_load(&restarted));
    AWAIT(SIM_NUMBER("get mecom:2 baud") == 1000000 || count_notices("fast_baud") > 0);
    ck_assert_int_eq(count_notices("fast_baud"), 0);
}

START_TEST(a_write_that_stays_in_the_adapter_is_not_called_withdrawn)
{
    double value;

    start("tec:2", (struct bus_setup){0});

    sensorhal_device *const device = bench_open("mecom:2");
    bench_expect_silence();
    uart.stalls_at_change = true;
    ASSERT_FAILS(sensorhal_device_set(device, "tec1.target", 30, &bench.error),
                 SENSORHAL_E_UNCONFIRMED, "the adapter still holds it");
    ASSERT_FAILS(sensorhal_device_get(device, "tec1.target", &value, &bench.error),
                 SENSORHAL_E_PORT, "the adapter has stopped sending");
    uart.unsent = 0;
    AWAIT(sensorhal_device_get(device, "tec1.target", &value, NULL) == SENSORHAL_OK);
}

void add_tests(TCase *tests)
{
    bench_use(tests);
    ADD_TABLE_TEST(tests, the_port_is_raw_at_the_rate, rates);
    tcase_add_test(tests, a_second_opener_is_refused_before_it_sets_anything);
    tcase_add_test(tests, a_hang_up_is_an_error_and_the_port_comes_back);
    tcase_add_test(tests, rs485_is_asked_of_the_kernel);
    tcase_add_test(tests, a_pseudo_terminal_is_not_marked_exclusive);
    ADD_TABLE_TEST(tests, what_another_program_sets_is_undone_before_the_next_frame, disturbances);
    tcase_add_test(tests, a_deaf_adapter_is_opened_anew);
    tcase_add_test(tests, a_stop_gets_through_a_deaf_adapter);
    tcase_add_test(tests, a_line_that_is_switched_off_causes_no_notice);
    tcase_add_test(tests, a_neighbours_answer_is_not_taken_for_a_cure);
    tcase_add_test(tests, only_a_probe_that_finds_nothing_has_the_port_opened_anew);
    tcase_add_test(tests, a_hang_up_is_noticed_between_slow_polls);
    tcase_add_loop_test(tests, no_device_is_moved_to_a_rate_that_the_port_lacks, 0, 2);
    tcase_add_test(tests, a_base_rate_that_the_port_lacks_is_named);
    tcase_add_test(tests, a_rate_that_the_cable_does_not_carry_is_tried_once);
    tcase_add_test(tests, a_long_timeout_does_not_hide_that_the_cable_lacks_the_rate);
    tcase_add_test(tests, a_rate_that_keeps_losing_answers_is_given_up);
    tcase_add_test(tests, restarts_do_not_cost_the_fast_rate);
    tcase_add_test(tests, a_restart_just_after_the_move_is_not_blamed_on_the_cable);
    tcase_add_test(tests, a_write_that_stays_in_the_adapter_is_not_called_withdrawn);
}
