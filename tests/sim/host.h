/* A bare host for the simulator's own tests: raw frames, with no bus or driver in between. */
#ifndef TESTS_SIM_HOST_H
#define TESTS_SIM_HOST_H

#include "protocols/mecom/frame.h"
#include "protocols/msp/frame.h"
#include "tests/support/sim.h"
#include "tests/support/suite.h"

/* ---- On a detached line. What these return lasts until the next call. ---- */

/* Returns the answer's payload, "ACK", "silence" or "garbage". */
const char *ask_mecom(struct sim_line *line, uint8_t address, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/*
 * `command` is the three command bytes and the data, in hex. An `address` above 0xFF is a network
 * and a module. Returns the general status and the data as in "00:41", "silence" or "garbage".
 */
const char *ask_msp(struct sim_line *line, unsigned address, const char *command);

/* Returns the float at an offset in the data of an answer from ask_msp(). */
float float_at(const char *answer, size_t offset);

/*
 * Sends each word to a CAN adapter, with a CR behind it. Returns all that has come from there, with
 * ";" for each CR and "!" for each BELL.
 */
const char *ask_adapter(struct sim_line *line, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

enum { STEPS_MAX = 14 };

/*
 * A step is a control command, ">" and a payload for mecom:2, "=" and a command for msp:0x40,
 * or "@" and words for a CAN adapter. Its result must fit `expected`, which may have "*" for any
 * text.
 */
struct story {
    const char *devices;
    struct {
        const char *given;
        const char *expected;
    } steps[STEPS_MAX];
};

void play(const struct story *story);

/* ---- On a port ---- */

int host_open(const struct sim_line *line);
void host_send(int port, const char *text);

/* Waits for as many bytes as `text` has, and checks them. */
void host_expect(int port, const char *text);
void host_read(int port, uint8_t *bytes, size_t size);

/* Reads hex digits, with spaces anywhere between the bytes. Returns the count. */
size_t from_hex(const char *text, uint8_t *bytes);

#endif
