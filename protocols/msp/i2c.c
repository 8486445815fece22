/*
 * MSP on I2C. The guide says only that a command and its answer each go whole. This takes the
 * instrument to be a target chip, which is written to and then read until it has an answer.
 */
#include "lib/base/clock.h"
#include "lib/base/error.h"
#include "lib/transport/i2cdev.h"
#include "lib/transport/node.h"
#include "protocols/msp/client.h"

#include <stdlib.h>
#include <string.h>

enum reading { READ_WHOLE, READ_SPLIT };
enum { FIRST_HOP = 0, USUAL_WAIT_MS = 5, LONGEST_WAIT_MS = 1000 };

struct link {
    char path[PATH_MAX];
    uint32_t address; /* Or FIRST_HOP. */
    uint32_t reading;
    uint32_t wait_ms; /* Before each look for the answer. */

    uint8_t chip;
    size_t awaited;      /* 0 unless the chip has taken a command and not yet given its answer. */
    size_t longest_info; /* Of the answers with information that a whole read has cut short. */
    int64_t look_ns;
};

static sensorhal_status parse(const char *target, struct link *link, sensorhal_error *error)
{
    static const char *const readings[] = {"whole", "split", NULL};
    const struct node_option options[] = {
        {"address", "0x08 to 0x77", &link->address, I2CDEV_FIRST, I2CDEV_LAST, NULL},
        {"read", "whole or split", &link->reading, .words = readings},
        {"wait_ms", "1 to 1000", &link->wait_ms, 1, LONGEST_WAIT_MS, NULL},
        {0},
    };

    *link = (struct link){.address = FIRST_HOP, .reading = READ_WHOLE, .wait_ms = USUAL_WAIT_MS};
    return node_parse(target, options, link->path, error);
}

static sensorhal_status i2c_check(const char *target, sensorhal_error *error)
{
    struct link link;

    return parse(target, &link, error);
}

static sensorhal_status i2c_open(struct port *port, const struct deadline *deadline,
                                 sensorhal_error *error)
{
    struct link *const link = malloc(sizeof *link);
    sensorhal_status status = link ? parse(port->target, link, error) : FAIL_MEMORY(error);

    (void)deadline;
    if (status == SENSORHAL_OK)
        status = i2cdev_open(link->path, &port->descriptor, error);
    if (status == SENSORHAL_OK)
        port->state = link;
    else
        free(link);
    return status;
}

/* A command that is not acknowledged gets no answer, just as on a serial line. */
static sensorhal_status i2c_send(struct port *port, const uint8_t *bytes, size_t size,
                                 const struct deadline *deadline, sensorhal_error *error)
{
    struct link *const link = port->state;
    uint8_t frame[MSP_FRAME_MAX];

    (void)deadline;
    link->chip = link->address == FIRST_HOP ? msp_destination(bytes) : (uint8_t)link->address;
    if (link->chip < I2CDEV_FIRST || link->chip > I2CDEV_LAST)
        return FAIL(error, SENSORHAL_E_PORT,
                    "0x%02x is not an I2C address; add the chip's to the port, as in "
                    "\",address=0x40\"",
                    link->chip);
    memcpy(frame, bytes, size);

    const sensorhal_status status =
        i2cdev_transfer(port->descriptor, link->chip, I2CDEV_WRITE, frame, size, error);
    link->awaited = status == SENSORHAL_OK ? port->answer_size : 0;
    if (link->awaited > 0 && link->awaited < link->longest_info &&
        msp_main_command(bytes) == MSP_INFO)
        link->awaited = link->longest_info;
    link->look_ns = now_ns() + MILLISECONDS(link->wait_ms);
    if (status != SENSORHAL_E_NO_ANSWER)
        return status;
    /* Where no answer is to come, nothing else would show that the command has gone nowhere. */
    if (port->answer_size == 0)
        return FAIL(error, SENSORHAL_E_PORT, "the chip did not acknowledge the command");
    return SENSORHAL_OK;
}

/* Returns SENSORHAL_E_NO_ANSWER while the chip refuses to be read, or gives something else. */
static sensorhal_status fetch(const struct port *port, uint8_t *frame, size_t *size,
                              sensorhal_error *error)
{
    struct link *const link = port->state;
    const size_t first = link->reading == READ_SPLIT ? MSP_HEADER_SIZE : link->awaited;
    const sensorhal_status status =
        i2cdev_transfer(port->descriptor, link->chip, I2CDEV_READ, frame, first, error);

    if (status != SENSORHAL_OK)
        return status;
    if (frame[0] != MSP_RESPONSE)
        return SENSORHAL_E_NO_ANSWER;
    *size = MSP_HEADER_SIZE + msp_body_size(frame);
    if (*size > first && link->reading == READ_SPLIT)
        return i2cdev_transfer(port->descriptor, link->chip, I2CDEV_READ, frame + first,
                               *size - first, error);
    /* This answer is lost, but the next try reads enough. */
    if (*size > first && msp_main_command(frame) == MSP_INFO)
        link->longest_info = *size;
    *size = *size < first ? *size : first;
    return SENSORHAL_OK;
}

static sensorhal_status i2c_receive(struct port *port, uint8_t *bytes, size_t capacity,
                                    size_t *size, const struct deadline *deadline,
                                    sensorhal_error *error)
{
    struct link *const link = port->state;
    uint8_t frame[MSP_FRAME_MAX];
    sensorhal_status status = SENSORHAL_E_NO_ANSWER;

    while (status == SENSORHAL_E_NO_ANSWER) {
        status = node_wait(deadline, link->awaited > 0 ? link->look_ns : NEVER);
        if (status != SENSORHAL_OK)
            return status;
        status = fetch(port, frame, size, error);
        link->look_ns = now_ns() + MILLISECONDS(link->wait_ms);
    }
    if (status != SENSORHAL_OK)
        return status;
    link->awaited = 0;
    *size = *size < capacity ? *size : capacity;
    memcpy(bytes, frame, *size);
    return SENSORHAL_OK;
}

const struct transport i2c_transport = {
    .prefix = "i2c:",
    .example = "i2c:/dev/i2c-1",
    .only_scheme = "msp",
    .wiring = WIRING_AMONG_CHIPS,
    .check = i2c_check,
    .open = i2c_open,
    .close = node_close,
    .send = i2c_send,
    .receive = i2c_receive,
};
