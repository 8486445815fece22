/* A stand-in for i2c-dev and spidev. It knows MSP's frames from the guide, not from the codec. */
#include "tests/msp/chip.h"

#include "lib/base/text.h"

#include <errno.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <linux/spi/spidev.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#define PAUSE_NS MILLISECONDS(5)

enum { HEADER_SIZE = 12, FRAME_MAX = 300, PATIENT_MS = 3000 };
enum phase { COMMAND_HEADER, COMMAND_BODY, BUSY, ANSWER_HEADER, ANSWER_BODY };

struct chip chip;

static struct {
    char path[256];
    struct stat node;
    enum phase phase;
    int64_t quiet_until_ns;
    uint8_t frame[FRAME_MAX];
    size_t size;
    size_t at;
} inside;

static void stop(void)
{
    bench_stop();
    unlink(inside.path);
}

void chip_use(TCase *tests)
{
    tcase_add_checked_fixture(tests, NULL, stop);
}

const char *chip_start(const char *devices)
{
    char words[256];

    text_format(words, sizeof words, "--detached %s", devices);
    bench.line = sim_start(words);
    chip = (struct chip){.address = 0x40, .mode = SPI_CS_HIGH | SPI_LSB_FIRST | SPI_MODE_2};
    memset(&inside, 0, sizeof inside);
    text_format(inside.path, sizeof inside.path, "%s/sensorhal-node-XXXXXX", P_tmpdir);

    const int descriptor = mkstemp(inside.path);
    ck_assert(descriptor >= 0 && fstat(descriptor, &inside.node) == 0);
    close(descriptor);
    return inside.path;
}

sensorhal_status chip_open(const char *prefix, const char *options)
{
    char port[512];

    text_format(port, sizeof port, "%s%s%s", prefix, inside.path, options);
    sensorhal_bus_close(bench.bus);

    const sensorhal_status status = sensorhal_bus_open(port, &bench.bus, &bench.error);
    if (status == SENSORHAL_OK)
        sensorhal_bus_set_timeout(bench.bus, PATIENT_MS);
    return status;
}

static int fail_with(int cause)
{
    errno = cause;
    return -1;
}

static void carry_out(const uint8_t *command, size_t size)
{
    uint8_t answer[FRAME_MAX];

    inside.size = sim_line_exchange(bench.line, command, size, answer, sizeof answer);
    memcpy(inside.frame, answer, inside.size);
    inside.at = 0;
    chip.busy_left = chip.busy_looks;
}

static bool is_busy(void)
{
    const bool busy = chip.busy_left > 0;

    chip.busy_left -= busy;
    return busy;
}

static int i2c_read(const struct i2c_msg *message)
{
    const size_t left = inside.size - inside.at;

    memset(message->buf, 0xFF, message->len);
    if (left == 0 || is_busy())
        return chip.fills_while_busy ? 1 : fail_with(EREMOTEIO);

    const size_t size = left < message->len ? left : message->len;
    memcpy(message->buf, inside.frame + inside.at, size);
    inside.at = chip.keeps_the_rest ? inside.at + size : inside.size;
    inside.quiet_until_ns = now_ns() + PAUSE_NS;
    return 1;
}

static int i2c_transfer(const struct i2c_rdwr_ioctl_data *transfer)
{
    const struct i2c_msg *const message = transfer->msgs;
    const bool reads = message->flags & I2C_M_RD;

    ck_assert(transfer->nmsgs == 1 && message->addr < COUNT_OF(chip.written));
    text_append(chip.log, sizeof chip.log, "%c%u ", reads ? 'r' : 'w', message->len);
    chip.written[message->addr] |= !reads;
    if (message->addr != chip.address)
        return fail_with(ENXIO);
    if (reads)
        return i2c_read(message);
    ck_assert_msg(now_ns() >= inside.quiet_until_ns, "a command came within 5 ms of an answer");
    carry_out(message->buf, message->len);
    return 1;
}

/* The host has to pause wherever a step ends. */
static void end_step(enum phase next)
{
    inside.phase = next;
    inside.quiet_until_ns = NEVER;
}

static uint8_t spi_take(uint8_t byte)
{
    const uint8_t reply = inside.phase == COMMAND_HEADER ? 0x00 : 0x01;

    if (inside.at == 0 && byte != 0x80)
        return reply;
    inside.frame[inside.at++] = byte;
    if (inside.at == HEADER_SIZE)
        end_step(COMMAND_BODY);
    if (inside.at >= HEADER_SIZE &&
        inside.at == HEADER_SIZE + inside.frame[2] + 6U * inside.frame[1]) {
        carry_out(inside.frame, inside.at);
        end_step(inside.size > 0 ? BUSY : COMMAND_HEADER);
    }
    return reply;
}

static uint8_t spi_clock(uint8_t byte)
{
    ck_assert_msg(now_ns() >= inside.quiet_until_ns, "no pause of 5 ms after %s", chip.log);
    if (inside.phase <= COMMAND_BODY)
        return spi_take(byte);
    if (inside.phase == BUSY && is_busy())
        return 0x02;
    if (inside.phase == BUSY)
        inside.phase = ANSWER_HEADER;

    const uint8_t reply = inside.frame[inside.at++];
    if (inside.at == HEADER_SIZE)
        end_step(ANSWER_BODY);
    if (inside.at == inside.size) {
        inside.at = 0;
        end_step(COMMAND_HEADER);
    }
    return reply;
}

static void spi_transfer(const struct spi_ioc_transfer *transfer)
{
    /* NOLINTBEGIN(performance-no-int-to-ptr): this is how spidev takes them. */
    const uint8_t *const out = (const uint8_t *)(uintptr_t)transfer->tx_buf;
    uint8_t *const in = (uint8_t *)(uintptr_t)transfer->rx_buf;
    /* NOLINTEND(performance-no-int-to-ptr) */

    if (transfer->len > 0)
        text_append(chip.log, sizeof chip.log, "%02Xx%u ", out[0], transfer->len);
    if (transfer->len > 0 && inside.phase >= ANSWER_HEADER)
        ck_assert_mem_eq(out, out + 1, transfer->len - 1);
    for (size_t i = 0; i < transfer->len; i++)
        in[i] = spi_clock(out[i]);
    if (inside.quiet_until_ns == NEVER)
        inside.quiet_until_ns = now_ns() + PAUSE_NS;
    inside.quiet_until_ns -= transfer->delay_usecs * INT64_C(1000);
}

/* As in the kernel, `cs_change` deselects within a message, and keeps selected at its end. */
static int spi_message(const struct spi_ioc_transfer *transfers, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        spi_transfer(&transfers[i]);
        if (i + 1 < count) {
            ck_assert(!transfers[i].cs_change);
            text_append(chip.log, sizeof chip.log, "+ ");
        }
    }
    chip.selected = transfers[count - 1].cs_change;
    ck_assert_msg(!chip.selected || chip.needs_select, "left selected on a shared bus after %s",
                  chip.log);
    ck_assert_msg(chip.selected || !chip.needs_select || inside.at == 0, "deselected after %s",
                  chip.log);
    return 0;
}

static int serve(unsigned long request, void *argument)
{
    switch (request) {
    case I2C_FUNCS:
        *(unsigned long *)argument = (I2C_FUNC_I2C | I2C_FUNC_SMBUS_BYTE) & ~chip.lacks;
        return 0;
    case I2C_SLAVE:
        return (uintptr_t)argument == chip.kernels ? fail_with(EBUSY) : 0;
    case I2C_RDWR:
        return chip.failure ? fail_with(chip.failure) : i2c_transfer(argument);
    case SPI_IOC_RD_MODE:
        *(uint8_t *)argument = chip.mode;
        return 0;
    case SPI_IOC_WR_MODE:
        chip.mode = *(const uint8_t *)argument;
        return 0;
    case SPI_IOC_WR_BITS_PER_WORD:
        chip.bits = *(const uint8_t *)argument;
        return 0;
    case SPI_IOC_WR_MAX_SPEED_HZ:
        chip.clock_hz = *(const uint32_t *)argument;
        return chip.failure ? fail_with(chip.failure) : 0;
    case SPI_IOC_MESSAGE(1):
        return chip.failure ? fail_with(chip.failure) : spi_message(argument, 1);
    case SPI_IOC_MESSAGE(2):
        return chip.failure ? fail_with(chip.failure) : spi_message(argument, 2);
    default:
        return fail_with(ENOTTY);
    }
}

int __wrap_ioctl(int descriptor, unsigned long request, ...);

/* Nothing is passed on, so that no test can ever reach a real adapter. */
int __wrap_ioctl(int descriptor, unsigned long request, ...)
{
    struct stat node;
    va_list arguments;

    va_start(arguments, request);

    void *const argument = va_arg(arguments, void *);
    va_end(arguments);
    if (fstat(descriptor, &node) != 0 || node.st_dev != inside.node.st_dev ||
        node.st_ino != inside.node.st_ino)
        return fail_with(ENOTTY);
    return serve(request, argument);
}
