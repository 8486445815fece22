/* MSP's commands on a bus. The turn has the bus, and its address is packed as below. */
#ifndef PROTOCOLS_MSP_CLIENT_H
#define PROTOCOLS_MSP_CLIENT_H

#include "lib/bus/transaction.h"
#include "protocols/msp/frame.h"
#include "protocols/msp/status.h"

enum msp_command {
    MSP_RESET = 0x00,
    MSP_INFO = 0x02,
    MSP_UNITS = 0x03,
    MSP_MEASURE = 0x04,
    MSP_RECALIBRATE = 0x06,
};

/* The third byte of a request for information. */
enum msp_reference { MSP_SUMMARY = 0x00, MSP_SENSOR_1 = 0x11, MSP_SENSOR_2 = 0x21 };

enum {
    MSP_WILDCARD = 0xF0,
    MSP_PAUSE_MS = 5, /* After an answer, before the next command. */
    /* These two are the least: the guide calls its structures examples. */
    MSP_SUMMARY_SIZE = 42,
    MSP_SENSOR_SIZE = 32,
    MSP_SUMMARY_NETWORK_AT = 38,
    MSP_SUMMARY_MODULE_AT = 40,
    /* The guide gives no times, and a write to an EEPROM takes much longer than a measurement. */
    MSP_STORING_MS = 1000,
};

/* Two of the general statuses. */
enum { MSP_NO_SUCH_COMMAND = 0x10, MSP_NOT_IN_THIS_MODE = 0x13 };

/* Pack an address for a turn. The first hop of an extended one is its network address. */
uint32_t msp_direct(uint8_t module);
uint32_t msp_extended(struct msp_node node);

/* Returns whether the address is extended. If not, only `node->module` is set. */
bool msp_unpack_address(uint32_t address, struct msp_node *node);

struct msp_call {
    uint8_t command[3];
    const uint8_t *data;
    uint8_t data_size;
    uint8_t answer_size; /* How much data is expected back. */
    enum effect effect;
    bool suppress_answer;

    /* The answer's data, which lasts until the next transaction. The caller checks its size. */
    const uint8_t *answer;
    uint8_t size;
    struct msp_frame frame; /* The whole answer, a refusal too. Untouched if none has come. */
};

/*
 * Sends any command. A general status other than "good" is a failure. A command that the instrument
 * says it has discarded is sent again for a while.
 *
 * MSP has no sequence numbers. Where a late answer may still be on its way, this first asks for the
 * instrument's summary: answers come in order, so once that has come, the late one has passed.
 */
sensorhal_status msp_call(struct turn *turn, struct msp_call *call);

/* Returns whether the answer has `answer_size` bytes. One with information may have more. */
bool msp_answer_fits(const struct msp_call *call);

/* The same as msp_call(), but fails for an answer that does not fit. */
sensorhal_status msp_call_checked(struct turn *turn, struct msp_call *call);

/*
 * Fails for an answer that does not fit, with words such as "has no state". That is
 * SENSORHAL_E_UNCONFIRMED after a change, and else SENSORHAL_E_PROTOCOL.
 */
sensorhal_status msp_misfit(struct turn *turn, const struct msp_call *call, const char *words);

/* Returns how many bytes go over the line for a command and its answer. */
size_t msp_call_bytes(uint32_t address, size_t data_size, size_t answer_size);

overhear_fn msp_overhear;

#endif
