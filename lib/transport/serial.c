/*
 * Serial ports and pseudo-terminals. libserialport only lists the adapters. It opens neither a
 * pseudo-terminal nor a port without modem lines, and its reads spin after a hang-up.
 */
#include "lib/base/text.h"
#include "lib/transport/port.h"
#include "lib/transport/stream.h"
#include "lib/transport/terminal.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/major.h>
#include <linux/serial.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <termios.h>
#include <unistd.h>

struct serial {
    bool locked;
    struct terminal settings; /* As we left them. */
};

static sensorhal_status cannot_open(const struct port *port, int cause, sensorhal_error *error)
{
    if (cause == ENOENT)
        return FAIL(error, SENSORHAL_E_PORT,
                    "no such port; check that the adapter is plugged in, or run \"sensorhal "
                    "probe\" to search the USB adapters");
    if (cause == ENOTTY)
        return FAIL(error, SENSORHAL_E_PORT,
                    "not a serial port; those are named like /dev/ttyUSB0");
    return port_cannot_open(port->target, cause, "dialout", error);
}

static bool is_pseudo_terminal(dev_t node)
{
    return major(node) >= UNIX98_PTY_SLAVE_MAJOR &&
           major(node) < UNIX98_PTY_SLAVE_MAJOR + UNIX98_PTY_MAJOR_COUNT;
}

/*
 * The lock comes before any setting is touched, so that a running owner is never disturbed.
 * flock() keeps out those who ask, and TIOCEXCL all but root. A pseudo-terminal would keep the
 * latter after we were killed, for as long as its other side is open, so it goes without.
 */
static sensorhal_status open_locked(struct port *port, sensorhal_error *error)
{
    struct serial *const serial = port->state;
    struct stat facts;
    unsigned node;

    if (stat(port->target, &facts) == 0 && !S_ISCHR(facts.st_mode))
        return cannot_open(port, ENOTTY, error);
    port->descriptor = open(port->target, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (port->descriptor < 0)
        return cannot_open(port, errno, error);
    if (ioctl(port->descriptor, TIOCGDEV, &node) != 0)
        return cannot_open(port, ENOTTY, error);
    if (flock(port->descriptor, LOCK_EX | LOCK_NB) != 0)
        return cannot_open(port, errno, error);
    serial->locked = true;
    port->node = node;
    if (!is_pseudo_terminal(port->node))
        ioctl(port->descriptor, TIOCEXCL, NULL);
    return SENSORHAL_OK;
}

/* Without this, FTDI adapters hold a short answer for up to 16 ms. Not every port has it. */
static void ask_for_low_latency(int descriptor)
{
    struct serial_struct settings = {0};

    if (ioctl(descriptor, TIOCGSERIAL, &settings) == 0) {
        settings.flags |= (int)ASYNC_LOW_LATENCY;
        ioctl(descriptor, TIOCSSERIAL, &settings);
    }
}

/* The board's own polarity and delays are kept, where it has set any. */
static sensorhal_status enable_rs485(int descriptor, sensorhal_error *error)
{
    struct serial_rs485 settings = {0};

    ioctl(descriptor, TIOCGRS485, &settings);
    settings.flags |= SER_RS485_ENABLED;
    if (!(settings.flags & SER_RS485_RTS_AFTER_SEND))
        settings.flags |= SER_RS485_RTS_ON_SEND;
    if (ioctl(descriptor, TIOCSRS485, &settings) != 0)
        return FAIL(error, SENSORHAL_E_PORT,
                    "the port has no RS-485 mode (%s); a USB adapter switches by itself, so leave "
                    "\"rs485\" out",
                    ERRNO_TEXT(errno));
    return SENSORHAL_OK;
}

static sensorhal_status configure(struct port *port, uint32_t baud, sensorhal_error *error)
{
    struct terminal *const settings = &((struct serial *)port->state)->settings;

    if (!terminal_set(port->descriptor, baud, settings))
        return FAIL(error, errno == EINVAL ? SENSORHAL_E_UNSUPPORTED : SENSORHAL_E_PORT,
                    "cannot set the port to %u baud: %s", (unsigned)baud, ERRNO_TEXT(errno));
    return port_confirm_baud(baud, settings->baud, error);
}

static sensorhal_status serial_set_baud(struct port *port, uint32_t baud,
                                        const struct deadline *deadline, sensorhal_error *error)
{
    const sensorhal_status status = configure(port, baud, error);

    (void)deadline;
    if (status == SENSORHAL_E_UNSUPPORTED && configure(port, port->baud, NULL) != SENSORHAL_OK)
        return error_restate(error, SENSORHAL_E_PORT);
    return status;
}

/* A port that has failed shows that in the I/O that follows. */
static bool serial_restore(struct port *port, char *what, size_t size)
{
    const struct terminal ours = ((const struct serial *)port->state)->settings;
    struct terminal is;

    if (!terminal_get(port->descriptor, &is) || memcmp(&is, &ours, sizeof is) == 0)
        return false;
    if (is.baud != ours.baud && is.discipline == ours.discipline)
        text_format(what, size, "set the port to %u baud", (unsigned)is.baud);
    else
        text_copy(what, size, "changed the port's settings");
    configure(port, port->baud, NULL);
    return true;
}

/* USB adapters take the flush without doing it. */
static bool serial_retract(struct port *port)
{
    int unsent = 0;

    return tcflush(port->descriptor, TCOFLUSH) == 0 &&
           ioctl(port->descriptor, TIOCOUTQ, &unsent) == 0 && unsent == 0;
}

static bool is_stalled(struct port *port)
{
    int unsent = 0;

    return !serial_retract(port) && ioctl(port->descriptor, TIOCOUTQ, &unsent) == 0 && unsent > 0;
}

/* The locks are given up by name, since a child after fork() may keep the port open. */
static void serial_close(struct port *port)
{
    struct serial *const serial = port->state;
    const bool ours = serial->locked && port->opener == getpid();

    if (ours) {
        ioctl(port->descriptor, TIOCNXCL, NULL);
        flock(port->descriptor, LOCK_UN);
    }
    /* The kernel waits up to 30 s for unsent bytes. A pseudo-terminal's flush is for the other
     * side. */
    if (ours && !is_pseudo_terminal(port->node) && is_stalled(port))
        closing_begin(&port->closing, port->descriptor);
    else if (port->descriptor >= 0)
        close(port->descriptor);
    free(serial);
}

static sensorhal_status set_up(struct port *port, sensorhal_error *error)
{
    sensorhal_status status = open_locked(port, error);

    if (status == SENSORHAL_OK && configure(port, port->baud, error) != SENSORHAL_OK)
        status = error_restate(error, SENSORHAL_E_PORT);
    if (status == SENSORHAL_OK && port->rs485)
        status = enable_rs485(port->descriptor, error);
    if (status == SENSORHAL_OK) {
        ask_for_low_latency(port->descriptor);
        tcflow(port->descriptor, TCOON);
        tcflush(port->descriptor, TCIFLUSH);
    }
    return status;
}

static sensorhal_status serial_open(struct port *port, const struct deadline *deadline,
                                    sensorhal_error *error)
{
    (void)deadline;
    if (!closing_is_done(&port->closing))
        return FAIL(error, SENSORHAL_E_PORT,
                    "the adapter has stopped sending; the kernel drops what it holds within 30 s, "
                    "and unplugging it does so at once");
    port->state = calloc(1, sizeof(struct serial));
    if (!port->state)
        return FAIL_MEMORY(error);

    const sensorhal_status status = set_up(port, error);
    if (status != SENSORHAL_OK)
        serial_close(port);
    return status;
}

static sensorhal_status serial_send(struct port *port, const uint8_t *bytes, size_t size,
                                    const struct deadline *deadline, sensorhal_error *error)
{
    return stream_send(port, write, bytes, size, deadline, error);
}

const struct transport serial_transport = {
    .prefix = "",
    .example = "/dev/ttyUSB0",
    .may_stall = true,
    .open = serial_open,
    .close = serial_close,
    .set_baud = serial_set_baud,
    .restore = serial_restore,
    .send = serial_send,
    .receive = stream_receive,
    .retract = serial_retract,
};
