/* MeCom's commands on a bus. The turn has the bus, and its address is the device's number. */
#ifndef PROTOCOLS_MECOM_CLIENT_H
#define PROTOCOLS_MECOM_CLIENT_H

#include "lib/bus/transaction.h"
#include "protocols/mecom/frame.h"

/* What an error answer carries, and then the turn's `error->device_code`. */
enum mecom_error {
    MECOM_NO_COMMAND = 1,
    MECOM_BUSY = 2,
    MECOM_COMMUNICATION_ERROR = 3,
    MECOM_FORMAT_ERROR = 4,
    MECOM_NO_PARAMETER = 5,
    MECOM_READ_ONLY = 6,
    MECOM_OUT_OF_RANGE = 7,
    MECOM_NO_INSTANCE = 8,
    MECOM_PARAMETER_FAILURE = 9,
};

enum { MECOM_IDENTIFICATION_SIZE = 20 };

struct mecom_call {
    const char *payload;
    size_t payload_size;
    size_t answer_size; /* The longest payload that is expected back. 0 for an ACK. */
    enum effect effect;
    const char *only_answer; /* If not NULL, other answers are passed over as other devices'. */

    /* The answer's payload, unterminated. It lasts until the next transaction. */
    const char *answer;
    size_t size;
};

/*
 * Sends any command, and takes an ACK or data for its answer. An error answer is a failure. A busy
 * device is asked again for a while. Nothing is awaited from MECOM_ADDRESS_SILENT.
 */
sensorhal_status mecom_call(struct turn *turn, struct mecom_call *call);

/* Sends a command that is answered with an ACK. */
sensorhal_status mecom_command(struct turn *turn, const char *payload, enum effect effect);

/* Sends a request that only reads, and whose answer has exactly `size` characters. */
sensorhal_status mecom_query(struct turn *turn, const char *payload, size_t size,
                             const char **answer);

overhear_fn mecom_overhear;

/* Returns whether a failure is this error answer. */
bool mecom_refused_with(const struct turn *turn, sensorhal_status status, enum mecom_error code);

/* Fails with SENSORHAL_E_PROTOCOL, for an answer that does not fit the command. */
sensorhal_status mecom_malformed(struct turn *turn, const char *command);

/* "?IF". The text is safe to show. */
sensorhal_status mecom_identify(struct turn *turn, char *text, size_t size);

/* "RS". The device restarts 200 ms later. */
sensorhal_status mecom_reset(struct turn *turn);

/* "SP". The device answers at once, and saves for about a second. */
sensorhal_status mecom_save(struct turn *turn);

/* "ES". */
sensorhal_status mecom_emergency_stop(struct turn *turn);

/* "CS". It lasts until the device restarts, or has heard no frame for 5 s. */
sensorhal_status mecom_change_speed(struct turn *turn, uint32_t baud);

/* "SA". Only the device with this type and serial number obeys. */
sensorhal_status mecom_assign_address(struct turn *turn, uint32_t type, uint32_t serial,
                                      uint8_t address);

#endif
