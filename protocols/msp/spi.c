/*
 * MSP on SPI, in the steps of the guide's appendix. The host makes every clock, so it sends fill
 * bytes to get the answer, and pauses wherever the instrument has to set up its next transfer.
 *
 * Between two of spidev's messages the kernel may serve another chip, so ours is not left selected
 * there unless the user says that it is alone. A command is one message. An answer cannot be, since
 * its start and its length have to be seen first.
 */
#include "lib/base/clock.h"
#include "lib/base/error.h"
#include "lib/transport/node.h"
#include "lib/transport/spidev.h"
#include "protocols/msp/frame.h"

#include <stdlib.h>
#include <string.h>

#define STEP_PAUSE_NS MILLISECONDS(5) /* The guide's TS1. */
#define BUSY_POLL_NS MILLISECONDS(1)

enum fill { BUSY = 0x02, WANT_HEADER = 0x03, WANT_BODY = 0x04 };
enum selecting { SELECT_FRAME, SELECT_STEP, SELECT_HOLD };
enum { USUAL_CLOCK_HZ = 100000, SLOWEST_CLOCK_HZ = 1000, FASTEST_CLOCK_HZ = 50000000 };

struct link {
    char path[PATH_MAX];
    uint32_t mode;
    uint32_t clock_hz;
    uint32_t selecting;

    bool awaiting;   /* The answer to the last command. */
    bool unfetched;  /* That, or one that has been given up. */
    int64_t look_ns; /* No clock before this. */
};

static sensorhal_status parse(const char *target, struct link *link, sensorhal_error *error)
{
    static const char *const selectings[] = {"frame", "step", "hold", NULL};
    const struct node_option options[] = {
        {"mode", "0 to 3", &link->mode, 0, 3, NULL},
        {"clock", "1000 to 50000000, in Hz", &link->clock_hz, SLOWEST_CLOCK_HZ, FASTEST_CLOCK_HZ,
         NULL},
        {"select", "frame, step or hold", &link->selecting, .words = selectings},
        {0},
    };

    *link = (struct link){.clock_hz = USUAL_CLOCK_HZ, .selecting = SELECT_FRAME};
    return node_parse(target, options, link->path, error);
}

static sensorhal_status spi_check(const char *target, sensorhal_error *error)
{
    struct link link;

    return parse(target, &link, error);
}

static sensorhal_status spi_open(struct port *port, const struct deadline *deadline,
                                 sensorhal_error *error)
{
    struct link *const link = malloc(sizeof *link);
    sensorhal_status status = link ? parse(port->target, link, error) : FAIL_MEMORY(error);

    (void)deadline;
    if (status == SENSORHAL_OK)
        status =
            spidev_open(link->path, (uint8_t)link->mode, link->clock_hz, &port->descriptor, error);
    if (status == SENSORHAL_OK)
        port->state = link;
    else
        free(link);
    return status;
}

/* Not to be cancelled: half a frame would leave the instrument out of step. */
static void pause_until(int64_t at_ns)
{
    deadline_wait(&(struct deadline){.at_ns = at_ns}, -1, 0);
}

/* Clocks a frame's bytes from `start` to `end`, both within its header. */
/* NOLINTNEXTLINE(readability-non-const-parameter): the kernel fills it in. */
static sensorhal_status clock_lead(const struct port *port, uint8_t *frame, size_t start,
                                   size_t end, sensorhal_error *error)
{
    const struct link *const link = port->state;
    const struct spidev_message message = {frame + start, end - start,
                                           .hold = link->selecting == SELECT_HOLD};

    return spidev_transfer(port->descriptor, &message, error);
}

static sensorhal_status deselect(const struct port *port, sensorhal_error *error)
{
    const struct link *const link = port->state;

    if (link->selecting != SELECT_HOLD)
        return SENSORHAL_OK;
    return spidev_transfer(port->descriptor, &(struct spidev_message){0}, error);
}

/* Clocks a frame from `start` to its `size`, with the pause after its header, and deselects. */
static sensorhal_status clock_rest(const struct port *port, uint8_t *frame, size_t start,
                                   size_t size, sensorhal_error *error)
{
    const struct link *const link = port->state;
    sensorhal_status status = SENSORHAL_OK;

    if (start >= size)
        return deselect(port, error);
    if (link->selecting == SELECT_STEP && start < MSP_HEADER_SIZE && size > MSP_HEADER_SIZE) {
        status = clock_lead(port, frame, start, MSP_HEADER_SIZE, error);
        start = MSP_HEADER_SIZE;
    }
    if (start >= MSP_HEADER_SIZE)
        pause_until(now_ns() + STEP_PAUSE_NS);

    const struct spidev_message message = {
        .bytes = frame + start,
        .size = size - start,
        .pause_at = start < MSP_HEADER_SIZE ? MSP_HEADER_SIZE - start : 0,
        .pause_us = STEP_PAUSE_NS / 1000,
    };
    return status == SENSORHAL_OK ? spidev_transfer(port->descriptor, &message, error) : status;
}

/* Gets the rest of an answer, of which `have` bytes are in `frame`. */
static sensorhal_status clock_answer(const struct port *port, uint8_t *frame, size_t have,
                                     sensorhal_error *error)
{
    const struct link *const link = port->state;
    /* Where a pause need not lie within a message, the header is not cut at its length. */
    const size_t lead = link->selecting == SELECT_FRAME ? MSP_LEAD_SIZE : MSP_HEADER_SIZE;

    for (size_t i = have; i < MSP_FRAME_MAX; i++)
        frame[i] = i < MSP_HEADER_SIZE ? WANT_HEADER : WANT_BODY;
    if (have < lead) {
        const sensorhal_status status = clock_lead(port, frame, have, lead, error);

        if (status != SENSORHAL_OK)
            return status;
        have = lead;
    }
    /* The guide speaks of the length byte alone, but a route has to be clocked in as well. */
    return clock_rest(port, frame, have, MSP_HEADER_SIZE + msp_body_size(frame), error);
}

/* Polls once. If `frame[0]` is then MSP_RESPONSE, the whole answer has been fetched. */
static sensorhal_status poll_answer(const struct port *port, uint8_t *frame, sensorhal_error *error)
{
    frame[0] = WANT_HEADER;

    const sensorhal_status status = clock_lead(port, frame, 0, 1, error);
    if (status != SENSORHAL_OK)
        return status;
    /* While it is busy it may be deselected, so that the bus's other chips can be used. */
    return frame[0] == MSP_RESPONSE ? clock_answer(port, frame, 1, error) : deselect(port, error);
}

/*
 * An instrument whose last answer was never fetched takes a command's clocks for the host's
 * polling. `*heard` is then false, and that answer, if it was ready, has been cleared away. Only
 * one that another program left is met unawares.
 */
static sensorhal_status clock_command(const struct port *port, const uint8_t *bytes, size_t size,
                                      bool *heard, sensorhal_error *error)
{
    struct link *const link = port->state;
    uint8_t frame[MSP_FRAME_MAX] = {0};
    size_t busy = 0;
    sensorhal_status status = link->unfetched ? poll_answer(port, frame, error) : SENSORHAL_OK;

    *heard = false;
    link->unfetched = frame[0] == BUSY;
    if (status != SENSORHAL_OK || frame[0] == BUSY || frame[0] == MSP_RESPONSE)
        return status;
    memcpy(frame, bytes, size);
    status = clock_rest(port, frame, 0, size, error);
    if (status != SENSORHAL_OK)
        return status;
    while (busy < size && frame[busy] == BUSY)
        busy++;
    *heard = busy < size && frame[busy] != MSP_RESPONSE;
    link->unfetched = busy == size || (*heard && port->answer_size > 0);
    if (*heard || busy == size)
        return SENSORHAL_OK;
    memmove(frame, frame + busy, size - busy);
    return clock_answer(port, frame, size - busy, error);
}

static sensorhal_status spi_send(struct port *port, const uint8_t *bytes, size_t size,
                                 const struct deadline *deadline, sensorhal_error *error)
{
    struct link *const link = port->state;
    bool heard = false;

    link->awaiting = false;
    pause_until(link->look_ns);
    for (bool in_time = true; !heard && in_time;) {
        const sensorhal_status status = clock_command(port, bytes, size, &heard, error);

        if (status != SENSORHAL_OK)
            return status;
        link->look_ns = now_ns() + STEP_PAUSE_NS;
        in_time = heard || node_wait(deadline, link->look_ns) == SENSORHAL_OK;
    }
    /* Where no answer is to come, nothing else would show that the command has gone nowhere. */
    if (!heard && port->answer_size == 0)
        return FAIL(error, SENSORHAL_E_PORT, "the instrument stayed too busy to take the command");
    link->awaiting = heard && port->answer_size > 0;
    return SENSORHAL_OK;
}

static sensorhal_status spi_receive(struct port *port, uint8_t *bytes, size_t capacity,
                                    size_t *size, const struct deadline *deadline,
                                    sensorhal_error *error)
{
    struct link *const link = port->state;
    uint8_t frame[MSP_FRAME_MAX] = {BUSY};
    sensorhal_status status = SENSORHAL_OK;

    while (frame[0] != MSP_RESPONSE) {
        status = node_wait(deadline, link->awaiting ? link->look_ns : NEVER);
        if (status == SENSORHAL_OK)
            status = poll_answer(port, frame, error);
        if (status != SENSORHAL_OK)
            return status;
        link->look_ns = now_ns() + BUSY_POLL_NS;
    }
    link->awaiting = link->unfetched = false;
    *size = MSP_HEADER_SIZE + msp_body_size(frame);
    *size = *size < capacity ? *size : capacity;
    memcpy(bytes, frame, *size);
    return SENSORHAL_OK;
}

const struct transport spi_transport = {
    .prefix = "spi:",
    .example = "spi:/dev/spidev0.0",
    .only_scheme = "msp",
    .wiring = WIRING_ONE_CHIP,
    .check = spi_check,
    .open = spi_open,
    .close = node_close,
    .send = spi_send,
    .receive = spi_receive,
};
