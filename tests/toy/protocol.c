/* The invented humidifier's commands on a bus. */
#include "tests/toy/protocol.h"

#include "lib/base/text.h"

#include <string.h>

enum { FRAME_SIZE = 64 };

struct expected {
    char head[16]; /* How the answer begins. */
    char *result;
};

static enum finding find_answer(const uint8_t *bytes, size_t size, size_t *start, size_t *end,
                                void *context)
{
    const struct expected *const expected = context;
    const size_t head_size = strlen(expected->head);
    const uint8_t *const last = memchr(bytes, '\r', size);

    *start = *end = 0;
    if (!last)
        return FOUND_NOTHING;
    *end = (size_t)(last - bytes) + 1;
    if (*end <= head_size || memcmp(bytes, expected->head, head_size) != 0)
        return FOUND_OTHER_FRAME;
    text_from_device(expected->result, TOY_RESULT_SIZE, bytes + head_size, *end - head_size - 1);
    return FOUND_ANSWER;
}

sensorhal_status toy_ask(struct turn *turn, enum effect effect, const char *command,
                         char result[TOY_RESULT_SIZE])
{
    const unsigned address = turn->address;
    const unsigned number = turn_next_number(turn);
    struct expected expected = {.result = result};
    char request[FRAME_SIZE];
    uint32_t code;

    *result = '\0';
    text_format(request, sizeof request, ">%u %u %s\r", address, number, command);
    text_format(expected.head, sizeof expected.head, "<%u %u ", address, number);

    struct transaction transaction = {
        .request = (const uint8_t *)request,
        .request_size = strlen(request),
        .answer_size = FRAME_SIZE,
        .effect = effect,
        .is_text = true,
        .find = find_answer,
        .context = &expected,
    };
    const sensorhal_status status = turn_transact(turn, &transaction);
    if (status != SENSORHAL_OK || *result != 'E' || !text_scan_unsigned(result + 1, 99, &code))
        return status;

    const sensorhal_status refusal = TURN_FAIL(turn, SENSORHAL_E_REFUSED, "refused: %s", result);
    turn->error->device_code = (int32_t)code;
    return transaction.in_doubt ? turn_doubt(turn) : refusal;
}
