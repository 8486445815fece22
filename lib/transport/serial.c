/*
 * Serial ports. libserialport opens and configures them, but does no I/O here: after a hang-up its
 * blocking read spins until the timeout and reports no error.
 */
#include "lib/base/error.h"
#include "lib/transport/port.h"
#include "lib/transport/stream.h"
#include "lib/transport/terminal.h"

#include <errno.h>
#include <fcntl.h>
#include <libserialport.h>
#include <limits.h>
#include <linux/serial.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

struct serial {
    int lock;              /* Our own descriptor, which holds the lock. */
    struct sp_port *known; /* NULL if libserialport does not know the port. */
};

static sensorhal_status cannot_open(int cause, sensorhal_error *error)
{
    if (cause == ENOENT)
        return FAIL(error, SENSORHAL_E_PORT,
                    "no such port; check that the adapter is plugged in, or run \"sensorhal "
                    "probe\" to search the USB adapters");
    if (cause == ENOTTY)
        return FAIL(error, SENSORHAL_E_PORT,
                    "not a serial port; those are named like /dev/ttyUSB0");
    return port_cannot_open(cause, "dialout", error);
}

/* The lock comes before any setting is touched, so that a running owner is never disturbed. */
static sensorhal_status open_locked(const char *path, int *descriptor, sensorhal_error *error)
{
    struct stat facts;

    if (stat(path, &facts) == 0 && !S_ISCHR(facts.st_mode))
        return cannot_open(ENOTTY, error);
    *descriptor = open(path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (*descriptor < 0)
        return cannot_open(errno, error);
    if (!isatty(*descriptor))
        return cannot_open(ENOTTY, error);
    return flock(*descriptor, LOCK_EX | LOCK_NB) == 0 ? SENSORHAL_OK : cannot_open(errno, error);
}

/* libserialport 0.1.1 leaves this on once another program has set it, and then nothing is sent. */
static bool end_hardware_flow_control(int descriptor)
{
    struct termios settings;

    if (tcgetattr(descriptor, &settings) != 0)
        return false;
    settings.c_cflag &= ~(tcflag_t)CRTSCTS;
    return tcsetattr(descriptor, TCSANOW, &settings) == 0;
}

static sensorhal_status open_known(struct serial *serial, int *descriptor, sensorhal_error *error)
{
    /* From version 0.1.2 libserialport takes the lock itself, and ours is then in its way. */
    const bool locks_itself = sp_open(serial->known, SP_MODE_READ_WRITE) != SP_OK;

    if (locks_itself) {
        sp_close(serial->known);
        flock(serial->lock, LOCK_UN);
        if (sp_open(serial->known, SP_MODE_READ_WRITE) != SP_OK)
            return cannot_open(errno, error);
    }
    if (sp_get_port_handle(serial->known, descriptor) != SP_OK ||
        fcntl(*descriptor, F_SETFD, FD_CLOEXEC) != 0 ||
        (locks_itself && flock(*descriptor, LOCK_EX | LOCK_NB) != 0) ||
        sp_set_bits(serial->known, 8) != SP_OK ||
        sp_set_parity(serial->known, SP_PARITY_NONE) != SP_OK ||
        sp_set_stopbits(serial->known, 1) != SP_OK ||
        sp_set_flowcontrol(serial->known, SP_FLOWCONTROL_NONE) != SP_OK ||
        !end_hardware_flow_control(*descriptor))
        return cannot_open(errno, error);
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

static sensorhal_status serial_set_baud(struct port *port, uint32_t baud, sensorhal_error *error)
{
    const struct serial *const serial = port->state;

    if (!serial->known)
        return terminal_configure(port->descriptor, baud, error);
    if (sp_set_baudrate(serial->known, (int)baud) != SP_OK)
        return FAIL(error, SENSORHAL_E_UNSUPPORTED, "cannot set the port to %u baud: %s",
                    (unsigned)baud, ERRNO_TEXT(errno));
    return SENSORHAL_OK;
}

static void serial_close(struct port *port)
{
    struct serial *const serial = port->state;

    if (serial->known) {
        sp_close(serial->known);
        sp_free_port(serial->known);
    }
    if (serial->lock >= 0)
        close(serial->lock);
    free(serial);
}

static sensorhal_status set_up(struct port *port, const char *path, sensorhal_error *error)
{
    struct serial *const serial = port->state;
    sensorhal_status status = open_locked(path, &serial->lock, error);

    port->descriptor = serial->lock;
    if (status == SENSORHAL_OK && sp_get_port_by_name(path, &serial->known) == SP_OK)
        status = open_known(serial, &port->descriptor, error);
    else
        serial->known = NULL;
    if (status == SENSORHAL_OK && serial_set_baud(port, port->baud, error) != SENSORHAL_OK)
        status = error_restate(error, SENSORHAL_E_PORT);
    if (status == SENSORHAL_OK && port->rs485)
        status = enable_rs485(port->descriptor, error);
    if (status == SENSORHAL_OK) {
        ask_for_low_latency(port->descriptor);
        tcflush(port->descriptor, TCIFLUSH);
    }
    return status;
}

static sensorhal_status serial_open(struct port *port, const struct deadline *deadline,
                                    sensorhal_error *error)
{
    char path[PATH_MAX];

    (void)deadline;
    /* Resolved anew each time: an adapter may come back as another node behind the same link. */
    if (!realpath(port->target, path))
        return cannot_open(errno, error);

    struct serial *const serial = malloc(sizeof *serial);
    if (!serial)
        return FAIL_MEMORY(error);
    *serial = (struct serial){.lock = -1};
    port->state = serial;

    const sensorhal_status status = set_up(port, path, error);
    if (status != SENSORHAL_OK)
        serial_close(port);
    return status;
}

static sensorhal_status serial_send(struct port *port, const uint8_t *bytes, size_t size,
                                    const struct deadline *deadline, sensorhal_error *error)
{
    return stream_send(port, write, bytes, size, deadline, error);
}

static bool serial_retract(struct port *port)
{
    return tcflush(port->descriptor, TCOFLUSH) == 0;
}

const struct transport serial_transport = {
    .prefix = "",
    .example = "/dev/ttyUSB0",
    .open = serial_open,
    .close = serial_close,
    .set_baud = serial_set_baud,
    .send = serial_send,
    .receive = stream_receive,
    .retract = serial_retract,
};
