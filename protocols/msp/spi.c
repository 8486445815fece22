/*
 * MSP on SPI, in the steps of the guide's appendix. The host makes every clock, so it sends fill
 * bytes to get the answer, and pauses wherever the instrument has to set up its next transfer.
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
enum selecting { SELECT_FRAME, SELECT_STEP };
enum { USUAL_CLOCK_HZ = 100000, SLOWEST_CLOCK_HZ = 1000, FASTEST_CLOCK_HZ = 50000000 };

struct link {
    char path[PATH_MAX];
    uint32_t mode;
    uint32_t clock_hz;
    uint32_t selecting;

    bool awaiting;
    int64_t look_ns; /* No clock before this. */
};

static sensorhal_status parse(const char *target, struct link *link, sensorhal_error *error)
{
    static const char *const selectings[] = {"frame", "step", NULL};
    const struct node_option options[] = {
        {"mode", "0 to 3", &link->mode, 0, 3, NULL},
        {"clock", "1000 to 50000000, in Hz", &link->clock_hz, SLOWEST_CLOCK_HZ, FASTEST_CLOCK_HZ,
         NULL},
        {"select", "frame or step", &link->selecting, .words = selectings},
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

/* A part of a frame that more follows. */
static sensorhal_status clock_part(const struct port *port, uint8_t *bytes, size_t size,
                                   sensorhal_error *error)
{
    const struct link *const link = port->state;

    return spidev_transfer(port->descriptor, bytes, size, link->selecting == SELECT_FRAME, error);
}

/* The last part, after which the chip is deselected even if the part is empty. */
static sensorhal_status clock_end(const struct port *port, uint8_t *bytes, size_t size,
                                  sensorhal_error *error)
{
    const struct link *const link = port->state;

    if (size == 0 && link->selecting == SELECT_STEP)
        return SENSORHAL_OK;
    return spidev_transfer(port->descriptor, bytes, size, false, error);
}

/* Gets the rest of an answer, of whose header `have` bytes are in `frame`. */
static sensorhal_status clock_answer(const struct port *port, uint8_t *frame, size_t have,
                                     sensorhal_error *error)
{
    sensorhal_status status = SENSORHAL_OK;

    memset(frame + have, WANT_HEADER, MSP_HEADER_SIZE - have);
    if (have < MSP_HEADER_SIZE)
        status = clock_part(port, frame + have, MSP_HEADER_SIZE - have, error);
    if (status != SENSORHAL_OK)
        return status;

    /* The guide speaks of the length byte alone, but a route has to be clocked in as well. */
    const size_t size = msp_body_size(frame);
    if (size > 0)
        pause_until(now_ns() + STEP_PAUSE_NS);
    memset(frame + MSP_HEADER_SIZE, WANT_BODY, size);
    return clock_end(port, frame + MSP_HEADER_SIZE, size, error);
}

/*
 * An instrument whose last answer was never fetched takes a header's clocks for the host's polling.
 * `*heard` is then false, and that answer, if it was ready, has been cleared away.
 */
static sensorhal_status clock_command(const struct port *port, const uint8_t *bytes, size_t size,
                                      bool *heard, sensorhal_error *error)
{
    uint8_t frame[MSP_FRAME_MAX];
    size_t busy = 0;

    memcpy(frame, bytes, size);

    const sensorhal_status status = clock_part(port, frame, MSP_HEADER_SIZE, error);
    if (status != SENSORHAL_OK)
        return status;
    while (busy < MSP_HEADER_SIZE && frame[busy] == BUSY)
        busy++;
    *heard = busy < MSP_HEADER_SIZE && frame[busy] != MSP_RESPONSE;
    if (busy == MSP_HEADER_SIZE)
        return clock_end(port, NULL, 0, error);
    if (!*heard) {
        memmove(frame, frame + busy, MSP_HEADER_SIZE - busy);
        return clock_answer(port, frame, MSP_HEADER_SIZE - busy, error);
    }
    pause_until(now_ns() + STEP_PAUSE_NS);
    return clock_end(port, frame + MSP_HEADER_SIZE, size - MSP_HEADER_SIZE, error);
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
        frame[0] = WANT_HEADER;
        if (status == SENSORHAL_OK)
            status = clock_part(port, frame, 1, error);
        /* While it is busy it may be deselected, so that the bus's other chips can be used. */
        if (status == SENSORHAL_OK && frame[0] != MSP_RESPONSE)
            status = clock_end(port, NULL, 0, error);
        if (status != SENSORHAL_OK)
            return status;
        link->look_ns = now_ns() + BUSY_POLL_NS;
    }
    link->awaiting = false;
    status = clock_answer(port, frame, 1, error);
    if (status != SENSORHAL_OK)
        return status;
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
