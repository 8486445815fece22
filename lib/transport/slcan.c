/*
 * "slcan:": a CAN adapter on a serial port, which speaks Lawicel's text protocol. Some acknowledge
 * each command and some none, so nothing here waits for that.
 */
#include "lib/base/clock.h"
#include "lib/base/text.h"
#include "lib/transport/can.h"
#include "lib/transport/node.h"
#include "lib/transport/port.h"

#include <stdlib.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

/* Longer than a USB adapter holds back what it had received before its channel was closed. */
#define CLOSING_NS MILLISECONDS(20)
#define COMMAND_NS MILLISECONDS(100)

enum { USUAL_BAUD = 115200, STAMP_DIGITS = 4, REFUSAL = '\a' };

/* By the number in the command "S". Adapters disagree on 7, which is 750 or 800 kbit/s. */
static const uint32_t bitrates[] = {10000,  20000,  50000, 100000, 125000,
                                    250000, 500000, 0,     1000000};

struct options {
    char path[PATH_MAX];
    uint32_t bitrate;
    uint32_t baud;
};

enum stamps { STAMPS_UNKNOWN, STAMPS_OFF, STAMPS_ON };

struct slcan {
    struct options options;
    struct port serial;
    enum stamps stamps;
    bool is_silent; /* No message has come since the last was sent. */
    size_t start;
    size_t end;
    uint8_t input[4096];
};

static size_t find_bitrate(uint32_t bitrate)
{
    size_t i = 0;

    while (i < COUNT_OF(bitrates) && bitrates[i] != bitrate)
        i++;
    return i;
}

static sensorhal_status read_options(const char *target, struct options *options,
                                     sensorhal_error *error)
{
    static const char takes[] = "10000, 20000, 50000, 100000, 125000, 250000, 500000 or 1000000";
    const struct node_option table[] = {
        {"bitrate", takes, &options->bitrate, 1, UINT32_MAX, NULL},
        {"baud", "the serial port's rate, if that matters to the adapter", &options->baud, 0,
         UINT32_MAX, NULL},
        {0},
    };

    *options = (struct options){.bitrate = CAN_USUAL_BITRATE, .baud = USUAL_BAUD};

    const sensorhal_status status = node_parse(target, table, options->path, error);
    if (status != SENSORHAL_OK)
        return status;
    if (find_bitrate(options->bitrate) == COUNT_OF(bitrates))
        return FAIL(error, SENSORHAL_E_INVALID, "\"bitrate\" takes %s", takes);
    return port_check_baud(options->baud, error);
}

static sensorhal_status parse(const char *target, uint32_t *bitrate, sensorhal_error *error)
{
    struct options options;
    const sensorhal_status status = read_options(target, &options, error);

    *bitrate = options.bitrate;
    return status;
}

static sensorhal_status command(struct slcan *slcan, const char *text, sensorhal_error *error)
{
    const struct deadline deadline = {.at_ns = now_ns() + COMMAND_NS};

    return serial_transport.send(&slcan->serial, (const uint8_t *)text, strlen(text), &deadline,
                                 error);
}

/* Closing the channel ends a bus-off, and drops what the adapter has not been able to send. */
static sensorhal_status close_channel(struct slcan *slcan, sensorhal_error *error)
{
    const sensorhal_status status = command(slcan, "\rC\r", error);

    if (status == SENSORHAL_OK)
        deadline_wait(&(struct deadline){.at_ns = now_ns() + CLOSING_NS}, -1, 0);
    return status;
}

static sensorhal_status open_channel(struct slcan *slcan, sensorhal_error *error)
{
    char text[16];

    text_format(text, sizeof text, "S%zu\rO\r", find_bitrate(slcan->options.bitrate));
    return command(slcan, text, error);
}

static void close_port(struct port *port)
{
    struct slcan *const slcan = port->state;

    if (port->opener == getpid())
        (void)!write(port->descriptor, "C\r", 2);
    serial_transport.close(&slcan->serial);
    port->closing = slcan->serial.closing;
    free(slcan);
}

static sensorhal_status open_port(struct port *port, uint16_t groups, uint32_t *bitrate,
                                  const struct deadline *deadline, sensorhal_error *error)
{
    struct slcan *const slcan = calloc(1, sizeof *slcan);

    (void)groups;
    if (!slcan)
        return FAIL_MEMORY(error);
    read_options(port->target, &slcan->options, NULL);
    *bitrate = slcan->options.bitrate;
    slcan->serial = (struct port){.target = slcan->options.path,
                                  .baud = slcan->options.baud,
                                  .descriptor = -1,
                                  .opener = port->opener,
                                  .closing = port->closing};

    sensorhal_status status = serial_transport.open(&slcan->serial, deadline, error);
    port->closing = slcan->serial.closing;
    if (status != SENSORHAL_OK) {
        free(slcan);
        return status;
    }
    port->state = slcan;
    port->descriptor = slcan->serial.descriptor;
    port->node = slcan->serial.node;
    status = close_channel(slcan, error);
    tcflush(port->descriptor, TCIFLUSH);
    if (status == SENSORHAL_OK)
        status = open_channel(slcan, error);
    if (status != SENSORHAL_OK)
        close_port(port);
    return status;
}

static bool restore(struct port *port, char *what, size_t size)
{
    return serial_transport.restore(&((struct slcan *)port->state)->serial, what, size);
}

/* After a silence the adapter is asked for its status, which not every one tells. */
static sensorhal_status send_message(struct port *port, const struct can_message *message,
                                     bool is_change, const struct deadline *deadline,
                                     sensorhal_error *error)
{
    struct slcan *const slcan = port->state;
    uint8_t text[CAN_TEXT_MAX + 2];
    size_t length = can_format(message, text);

    (void)is_change;
    if (slcan->is_silent) {
        text[length++] = 'F';
        text[length++] = '\r';
    }
    slcan->is_silent = true;
    return serial_transport.send(&slcan->serial, text, length, deadline, error);
}

/* "Fxx". Bits 2, 5 and 7 are an error warning, error passive and a bus error. */
static void note_status(struct port *port, const uint8_t *line, size_t length)
{
    char text[8];
    uint32_t flags = 0;

    if (length != 3 || line[0] != 'F')
        return;
    text_format(text, sizeof text, "0x%.2s", (const char *)line + 1);
    if (text_scan_unsigned(text, UINT8_MAX, &flags) && flags & 0xA4)
        text_format(port->remark, sizeof port->remark,
                    "the adapter reports errors on the bus, status %s; check the bit rate, the "
                    "termination, and that a node is powered",
                    text);
}

/*
 * An adapter may be set to put the time after each message. The first one decides, since a text
 * that has gained or lost four digits would otherwise pass for one of the other kind.
 */
static bool take_message(struct slcan *slcan, const uint8_t *line, size_t length,
                         struct can_message *message)
{
    const uint8_t *const start = memrchr(line, 't', length);

    if (!start)
        return false;
    length -= (size_t)(start - line);
    if (slcan->stamps != STAMPS_ON && can_parse(start, length, message))
        slcan->stamps = STAMPS_OFF;
    else if (slcan->stamps != STAMPS_OFF && length > STAMP_DIGITS &&
             can_parse(start, length - STAMP_DIGITS, message))
        slcan->stamps = STAMPS_ON;
    else
        return false;
    slcan->is_silent = false;
    return true;
}

static bool take_lines(struct port *port, struct can_message *message)
{
    struct slcan *const slcan = port->state;

    for (size_t at = slcan->start; at < slcan->end; at++) {
        const uint8_t *const line = slcan->input + slcan->start;
        const size_t length = at - slcan->start;

        if (slcan->input[at] != '\r' && slcan->input[at] != REFUSAL)
            continue;
        slcan->start = at + 1;
        if (slcan->input[at] == '\r' && take_message(slcan, line, length, message))
            return true;
        note_status(port, line, length);
    }
    return false;
}

static sensorhal_status receive_message(struct port *port, struct can_message *message,
                                        const struct deadline *deadline, sensorhal_error *error)
{
    struct slcan *const slcan = port->state;

    for (bool late = false; !take_lines(port, message);) {
        /* What is left is the start of a line, or noise of which only the end can matter. */
        const size_t kept =
            (size_t)shorter((int64_t)(slcan->end - slcan->start), CAN_TEXT_MAX * 2L);
        size_t size = 0;

        if (late)
            return SENSORHAL_E_TIMEOUT;
        late = now_ns() > deadline->at_ns + COMMAND_NS;
        memmove(slcan->input, slcan->input + slcan->end - kept, kept);
        slcan->start = 0;
        slcan->end = kept;

        const sensorhal_status status =
            serial_transport.receive(&slcan->serial, slcan->input + kept,
                                     sizeof slcan->input - kept, &size, deadline, error);
        if (status != SENSORHAL_OK)
            return status;
        slcan->end += size;
    }
    return SENSORHAL_OK;
}

/* A CAN controller repeats a message until some node takes it, which may be hours later. */
static bool retract(struct port *port)
{
    struct slcan *const slcan = port->state;

    serial_transport.retract(&slcan->serial);
    return close_channel(slcan, NULL) == SENSORHAL_OK && open_channel(slcan, NULL) == SENSORHAL_OK;
}

const struct can_adapter slcan_adapter = {
    .folder = "",
    .parse = parse,
    .open = open_port,
    .close = close_port,
    .restore = restore,
    .send = send_message,
    .receive = receive_message,
    .retract = retract,
};
