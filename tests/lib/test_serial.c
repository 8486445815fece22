/*
 * The path through libserialport, which refuses a pseudo-terminal by itself. This program defines
 * the few C library functions by which it would notice, and the dynamic linker prefers them.
 */
#include "lib/base/text.h"
#include "tests/support/bench.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/serial.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <termios.h>
#include <unistd.h>

#define INTERPOSED __attribute__((visibility("default")))

static struct {
    bool has_rs485;
    int descriptor; /* The last whose modem lines were read, which only libserialport does. */
    int serial_flags;
    uint32_t rs485_flags;
} uart;

static bool is_in_sysfs(const char *path)
{
    return text_after(path, "/sys/class/tty/pts/") != NULL;
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name) */
INTERPOSED int lstat(const char *path, struct stat *facts)
{
    return fstatat(AT_FDCWD, is_in_sysfs(path) ? "/proc/self" : path, facts, AT_SYMLINK_NOFOLLOW);
}

/* What lstat() is to a library that was built against glibc before 2.33. */
INTERPOSED int __lxstat(int version, const char *path, struct stat *facts);
INTERPOSED int __lxstat(int version, const char *path, struct stat *facts)
{
    (void)version;
    return lstat(path, facts);
}

INTERPOSED ssize_t readlink(const char *path, char *target, size_t size)
{
    if (!is_in_sysfs(path))
        return readlinkat(AT_FDCWD, path, target, size);
    text_copy(target, size, "../../devices/platform/serial8250/tty/ttyS0");
    return (ssize_t)strlen(target);
}

INTERPOSED int ioctl(int descriptor, unsigned long request, ...)
{
    va_list arguments;

    va_start(arguments, request);

    void *const argument = va_arg(arguments, void *);
    va_end(arguments);
    switch (request) {
    case TIOCMGET:
        uart.descriptor = descriptor;
        *(int *)argument = 0;
        return 0;
    case TIOCMBIS:
    case TIOCMBIC:
    case TIOCGSERIAL:
        return 0;
    case TIOCSSERIAL:
        uart.serial_flags = ((const struct serial_struct *)argument)->flags;
        return 0;
    case TIOCSRS485:
        uart.rs485_flags = ((const struct serial_rs485 *)argument)->flags;
        errno = ENOTTY;
        return uart.has_rs485 ? 0 : -1;
    default:
        return (int)syscall(SYS_ioctl, descriptor, request, argument);
    }
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */

static void start(const char *words, struct bus_setup setup)
{
    memset(&uart, 0, sizeof uart);
    uart.descriptor = -1;
    setup.timeout_ms = 3000;
    bench_start_bus(words, setup);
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
static const uint32_t rates[] = {9600, 57600, 921600, 1000000};

START_TEST(the_port_is_raw_at_the_rate)
{
    char words[64];
    struct termios is;

    text_format(words, sizeof words, "--baud=%u tec:2,1000:1=21.5 m330:0x40,p1=100,p1.unit=25",
                (unsigned)rates[_i]);
    start(words, (struct bus_setup){.baud = rates[_i]});

    /* Another program has left it with flow control, two stop bits and line editing. */
    const int other = open(sim_line_port(bench.line), O_RDWR | O_NOCTTY);
    ck_assert_int_eq(tcgetattr(other, &is), 0);
    is.c_iflag |= IXON | IXOFF | ICRNL | ISTRIP;
    is.c_oflag |= OPOST;
    is.c_cflag |= CSTOPB | CRTSCTS;
    is.c_lflag |= ICANON | ECHO | ISIG;
    ck_assert_int_eq(tcsetattr(other, TCSANOW, &is), 0);
    close(other);

    ck_assert_double_eq(value_of(bench_open("mecom:2"), "tec1.temperature"), 21.5);
    ck_assert_double_eq(value_of(bench_open("msp:0x40"), "p1.pressure"), 100);
    ck_assert_msg(uart.descriptor >= 0, "libserialport was not used");
    ck_assert_int_eq(tcgetattr(uart.descriptor, &is), 0);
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
    uart.descriptor = -1;
    ASSERT_FAILS(sensorhal_bus_open(port, &second, &bench.error), SENSORHAL_E_LOCKED, "in use");
    ck_assert_int_eq(uart.descriptor, -1);
    ck_assert_double_eq(value_of(device, "tec1.temperature"), 21.5);
    sensorhal_bus_disconnect(bench.bus);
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
    uart.descriptor = -1;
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

void add_tests(TCase *tests)
{
    bench_use(tests);
    ADD_TABLE_TEST(tests, the_port_is_raw_at_the_rate, rates);
    tcase_add_test(tests, a_second_opener_is_refused_before_it_sets_anything);
    tcase_add_test(tests, a_hang_up_is_an_error_and_the_port_comes_back);
    tcase_add_test(tests, rs485_is_asked_of_the_kernel);
}
