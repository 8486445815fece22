/* Reading and writing a gateway's registers on a bus, and what they hold. */
#include "lib/remote/client.h"

#include "lib/base/clock.h"
#include "lib/base/text.h"
#include "lib/bus/bus.h"
#include "lib/bus/connection.h"
#include "lib/remote/connection.h"

#include <string.h>

/* On top of the bus's timeout. A write may wait for 2 s at the gateway, and then for its device. */
#define READ_LEEWAY_NS MILLISECONDS(500)
#define WRITE_LEEWAY_NS SECONDS(5)

enum {
    UNIT_AT = 0,
    FUNCTION_AT = 1,
    DATA_AT = 2,
    HEAD_SIZE = 6, /* Unit, function, address and count: a read's request, and a write's answer. */
    WRITE_WORDS_MAX = 2,
    EXCEPTION_MARK = 0x80,
};

/* libmodbus 3.1.6 has helpers for this, but they put the bytes in the wrong order. */
union single {
    uint32_t bits;
    float value;
};

/* A request and its answer. */
struct call {
    uint8_t request[HEAD_SIZE + 1 + 2 * WRITE_WORDS_MAX];
    size_t request_size;
    const uint8_t *answer; /* Lasts until the next transaction. */
    size_t answer_size;
    uint8_t exception; /* 0 for none. */
};

uint32_t remote_u32(const uint16_t *words, word_order order)
{
    const size_t high = order == SENSORHAL_MAP_HIGH_FIRST ? 0 : 1;

    return (uint32_t)words[high] << 16 | words[1 - high];
}

float remote_float(const uint16_t *words, word_order order)
{
    return (union single){.bits = remote_u32(words, order)}.value;
}

void remote_put_float(uint16_t *words, float value, word_order order)
{
    const size_t high = order == SENSORHAL_MAP_HIGH_FIRST ? 0 : 1;
    const union single single = {.value = value};

    words[high] = (uint16_t)(single.bits >> 16);
    words[1 - high] = (uint16_t)single.bits;
}

void remote_text(char *text, size_t size, const uint16_t *words)
{
    for (size_t i = 0; i + 1 < size; i++)
        text[i] = (char)(i % 2 == 0 ? words[i / 2] >> 8 : words[i / 2] & 0xFF);
    text[size - 1] = '\0';
    text_make_printable(text);
}

static void add_word(struct call *call, size_t word)
{
    call->request[call->request_size++] = (uint8_t)(word >> 8);
    call->request[call->request_size++] = (uint8_t)word;
}

static struct call begin_call(uint32_t unit, uint8_t function, unsigned address, size_t count)
{
    struct call call = {.request = {(uint8_t)unit, function}, .request_size = DATA_AT};

    add_word(&call, address);
    add_word(&call, count);
    return call;
}

/* The transport hands over nothing but the whole answer to the latest request. */
static enum finding take_answer(const uint8_t *bytes, size_t size, size_t *start, size_t *end,
                                void *context)
{
    struct call *const call = context;

    call->answer = bytes;
    call->answer_size = size;
    *start = 0;
    *end = size;
    return FOUND_ANSWER;
}

static bool answer_fits(struct call *call, size_t size)
{
    const uint8_t *const answer = call->answer;
    const uint8_t function = call->request[FUNCTION_AT];

    if (call->answer_size <= DATA_AT || answer[UNIT_AT] != call->request[UNIT_AT])
        return false;
    if (answer[FUNCTION_AT] == (function | EXCEPTION_MARK)) {
        call->exception = answer[DATA_AT];
        return call->exception != 0;
    }
    return call->answer_size == size && answer[FUNCTION_AT] == function &&
           (function != MODBUS_FC_WRITE_MULTIPLE_REGISTERS ||
            memcmp(answer, call->request, HEAD_SIZE) == 0);
}

/* An exception counts as an answer. */
static sensorhal_status make_call(struct turn *turn, struct call *call, size_t answer_size)
{
    const bool writes = call->request[FUNCTION_AT] == MODBUS_FC_WRITE_MULTIPLE_REGISTERS;
    struct transaction transaction = {
        .request = call->request,
        .request_size = call->request_size,
        .answer_size = answer_size,
        .leeway_ns = writes ? WRITE_LEEWAY_NS : READ_LEEWAY_NS,
        .effect = writes ? EFFECT_ONCE : EFFECT_NONE,
        .may_be_held = writes,
        .find = take_answer,
        .context = call,
    };
    const sensorhal_status status = turn_transact(turn, &transaction);

    if (status == SENSORHAL_E_NO_ANSWER)
        return TURN_FAIL(turn, status, "no answer from the gateway; check it and the network");
    if (status != SENSORHAL_OK || answer_fits(call, answer_size))
        return status;
    bus_close_port(turn->bus, true);
    error_set(turn->error, SENSORHAL_E_PROTOCOL, "the server's answer does not fit the request");
    turn_blame(turn);
    return writes ? turn_doubt(turn) : SENSORHAL_E_PROTOCOL;
}

static sensorhal_status read_once(struct turn *turn, uint32_t unit, unsigned address, size_t count,
                                  uint16_t *words, uint8_t *exception)
{
    struct call call = begin_call(unit, MODBUS_FC_READ_HOLDING_REGISTERS, address, count);
    const sensorhal_status status = make_call(turn, &call, DATA_AT + 1 + 2 * count);

    *exception = call.exception;
    if (status != SENSORHAL_OK || call.exception != 0)
        return status;
    for (size_t i = 0; i < count; i++)
        words[i] =
            (uint16_t)(call.answer[DATA_AT + 1 + 2 * i] << 8 | call.answer[DATA_AT + 2 + 2 * i]);
    return SENSORHAL_OK;
}

/* For when the gateway's own status cannot be had. */
static sensorhal_status status_of_exception(uint8_t exception, bool wrote)
{
    switch (exception) {
    case MODBUS_EXCEPTION_ILLEGAL_FUNCTION:
    case MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS:
        return wrote ? SENSORHAL_E_READ_ONLY : SENSORHAL_E_PROTOCOL;
    case MODBUS_EXCEPTION_ILLEGAL_DATA_VALUE:
        return wrote ? SENSORHAL_E_RANGE : SENSORHAL_E_PROTOCOL;
    case MODBUS_EXCEPTION_SLAVE_OR_SERVER_BUSY:
        return SENSORHAL_E_BUSY;
    case MODBUS_EXCEPTION_GATEWAY_PATH:
        return SENSORHAL_E_NOT_FOUND;
    case MODBUS_EXCEPTION_GATEWAY_TARGET:
        return wrote ? SENSORHAL_E_UNCONFIRMED : SENSORHAL_E_NO_ANSWER;
    default:
        return SENSORHAL_E_REFUSED;
    }
}

static sensorhal_status status_from_gateway(uint16_t told, sensorhal_status otherwise)
{
    /* It is the gateway's port that has failed, and not this one. */
    if (told == SENSORHAL_E_PORT || told == SENSORHAL_E_LOCKED)
        return SENSORHAL_E_NO_ANSWER;
    return told == SENSORHAL_OK || told >= SENSORHAL_E_SYSTEM ? otherwise : (sensorhal_status)told;
}

/* Returns NULL while the port is closed, as it may be after any failure. */
static struct connection *connection_of(const struct turn *turn)
{
    return turn->bus->port.state;
}

/* Asks the gateway why it has just refused. */
static sensorhal_status explain(struct turn *turn, uint8_t exception, bool wrote)
{
    enum {
        FIRST = SENSORHAL_GATEWAY_REFUSAL_EXCEPTION,
        END = SENSORHAL_GATEWAY_REFUSAL_REASON + SENSORHAL_GATEWAY_REFUSAL_REASON_SIZE,
    };
    sensorhal_status status = status_of_exception(exception, wrote);
    char reason[2 * SENSORHAL_GATEWAY_REFUSAL_REASON_SIZE];
    const uint8_t own = connection_of(turn)->gateway_unit;
    uint16_t words[END] = {0};
    uint8_t again;

    if (read_once(turn, own, FIRST, END - FIRST, words + FIRST, &again) != SENSORHAL_OK ||
        words[FIRST] != exception ||
        read_once(turn, own, SENSORHAL_GATEWAY_WORD_ORDER, 1, words + SENSORHAL_GATEWAY_WORD_ORDER,
                  &again) != SENSORHAL_OK) {
        /* A reload may have moved the gateway's own registers. */
        if (connection_of(turn))
            connection_of(turn)->is_gateway = false;
        error_set(turn->error, status, "the gateway answered with exception %02X", exception);
        turn_blame(turn);
        return status == SENSORHAL_E_UNCONFIRMED ? turn_doubt(turn) : status;
    }
    /* The unit may have become a table's, so the list of devices is fetched again. */
    if (exception == MODBUS_EXCEPTION_ILLEGAL_DATA_ADDRESS ||
        exception == MODBUS_EXCEPTION_GATEWAY_PATH)
        connection_of(turn)->is_gateway = false;
    remote_text(reason, sizeof reason, words + SENSORHAL_GATEWAY_REFUSAL_REASON);
    status = status_from_gateway(words[SENSORHAL_GATEWAY_REFUSAL_STATUS], status);
    error_set(turn->error, status, "the gateway says: %s", reason);
    turn_blame(turn);
    turn->error->device_code = (int32_t)remote_u32(words + SENSORHAL_GATEWAY_REFUSAL_DEVICE_CODE,
                                                   (word_order)words[SENSORHAL_GATEWAY_WORD_ORDER]);
    return status;
}

/* Looks for the gateway's name at a unit, and takes the list of devices from behind it. */
static sensorhal_status look_at(struct turn *turn, uint8_t unit, uint16_t *words, bool *found)
{
    enum {
        FIRST = SENSORHAL_GATEWAY_PRODUCT,
        END = SENSORHAL_GATEWAY_UNITS_ONLINE + REMOTE_UNIT_WORDS
    };
    char product[2 * SENSORHAL_GATEWAY_TEXT_SIZE];
    uint8_t exception;
    const sensorhal_status status =
        read_once(turn, unit, FIRST, END - FIRST, words + FIRST, &exception);

    remote_text(product, sizeof product, words + FIRST);
    *found = status == SENSORHAL_OK && exception == 0 && strcmp(product, "sensorhal") == 0;
    if (*found) {
        struct connection *const connection = connection_of(turn);

        connection->is_gateway = true;
        connection->gateway_unit = unit;
        memcpy(connection->units, words + SENSORHAL_GATEWAY_UNITS, sizeof connection->units);
    }
    return status;
}

/* On any other Modbus server these addresses mean something else, and a write could do harm. */
sensorhal_status remote_fetch_overview(struct turn *turn, uint16_t words[SENSORHAL_GATEWAY_END])
{
    bool found;

    if (!connection_of(turn))
        return TURN_FAIL(turn, SENSORHAL_E_PORT, "the connection has ended; check the gateway");
    memset(words, 0, SENSORHAL_GATEWAY_END * sizeof *words);

    sensorhal_status status = look_at(turn, SENSORHAL_MAP_GATEWAY_UNIT, words, &found);
    if (status != SENSORHAL_OK || found)
        return status;
    status = look_at(turn, SENSORHAL_MAP_OTHER_GATEWAY_UNIT, words, &found);
    /* Other servers take unit 0 for a broadcast, which they do not answer. */
    if (found || status == SENSORHAL_E_CANCELLED)
        return status;
    return TURN_FAIL(turn, SENSORHAL_E_PORT, "this Modbus server is not a sensorhal gateway");
}

bool remote_has_unit(const uint16_t *units, uint32_t unit)
{
    return units[unit / 16] >> unit % 16 & 1;
}

/* Likewise in a table, where a stop's register may be an enable. */
static sensorhal_status check_is_device(struct turn *turn)
{
    const struct connection *const connection = connection_of(turn);
    uint16_t words[SENSORHAL_GATEWAY_END];

    if (connection && connection->is_gateway && remote_has_unit(connection->units, turn->address))
        return SENSORHAL_OK;

    const sensorhal_status status = remote_fetch_overview(turn, words);
    if (status != SENSORHAL_OK || remote_has_unit(words + SENSORHAL_GATEWAY_UNITS, turn->address))
        return status;
    return TURN_FAIL(turn, SENSORHAL_E_NOT_FOUND,
                     "the gateway says: no device in the rig file has unit %u",
                     (unsigned)turn->address);
}

sensorhal_status remote_fetch(struct turn *turn, unsigned address, size_t count, uint16_t *words)
{
    sensorhal_status status = check_is_device(turn);
    uint8_t exception = 0;

    for (size_t done = 0; done < count && status == SENSORHAL_OK && exception == 0;) {
        const size_t part =
            count - done < MODBUS_MAX_READ_REGISTERS ? count - done : MODBUS_MAX_READ_REGISTERS;

        status = read_once(turn, turn->address, address + (unsigned)done, part, words + done,
                           &exception);
        done += part;
    }
    return exception != 0 ? explain(turn, exception, false) : status;
}

sensorhal_status remote_store(struct turn *turn, unsigned address, size_t count,
                              const uint16_t *words)
{
    struct call call =
        begin_call(turn->address, MODBUS_FC_WRITE_MULTIPLE_REGISTERS, address, count);
    sensorhal_status status = check_is_device(turn);

    call.request[call.request_size++] = (uint8_t)(2 * count);
    for (size_t i = 0; i < count; i++)
        add_word(&call, words[i]);
    if (status == SENSORHAL_OK)
        status = make_call(turn, &call, HEAD_SIZE);
    return call.exception != 0 ? explain(turn, call.exception, true) : status;
}
