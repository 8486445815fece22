/* MeCom's "big data" on a bus. */
#include "protocols/mecom/big_data.h"

#include "lib/base/hex.h"
#include "lib/base/text.h"

enum {
    READ_HEAD_SIZE = 6,   /* Elements, and whether there are more. */
    WRITE_HEAD_SIZE = 22, /* Mnemonic, parameter, start, elements, and whether it is the last. */
    SHORT_TEXT_SIZE = 128,
};

static size_t page_of(struct mecom_parameter parameter, size_t wanted)
{
    const size_t most = 2 * (size_t)MECOM_PAGE_BYTES / mecom_digits(parameter.type);

    return wanted < most ? wanted : most;
}

static sensorhal_status read_page(struct turn *turn, struct mecom_parameter parameter, size_t start,
                                  uint64_t *bits, size_t wanted, size_t *count, bool *more)
{
    const size_t digits = mecom_digits(parameter.type);
    char payload[] = "?VBiiiinnssssssssmmmm";
    struct mecom_call call = {payload, sizeof payload - 1, READ_HEAD_SIZE + wanted * digits,
                              .effect = EFFECT_NONE};
    uint64_t received = 0;
    uint64_t flag = 0;

    hex_put(hex_put(mecom_put_parameter(payload + 3, parameter), start, 8), wanted, 4);

    const sensorhal_status status = mecom_call(turn, &call);
    if (status != SENSORHAL_OK)
        return status;
    /* An empty page that promises more would never end. */
    if (call.size < READ_HEAD_SIZE || !mecom_get_hex(call.answer, 4, &received) ||
        !mecom_get_hex(call.answer + 4, 2, &flag) || received > wanted ||
        call.size != READ_HEAD_SIZE + received * digits || (received == 0 && flag != 0))
        return mecom_malformed(turn, payload);
    for (size_t i = 0; i < received; i++) {
        if (!mecom_get_hex(call.answer + READ_HEAD_SIZE + i * digits, digits, &bits[i]))
            return mecom_malformed(turn, payload);
    }
    *count = (size_t)received;
    *more = flag != 0;
    return SENSORHAL_OK;
}

sensorhal_status mecom_read_elements(struct turn *turn, struct mecom_parameter parameter,
                                     size_t start, uint64_t *bits, size_t capacity, size_t *count,
                                     bool *more)
{
    sensorhal_status status = SENSORHAL_OK;

    *count = 0;
    *more = true;
    while (status == SENSORHAL_OK && *more && *count < capacity) {
        size_t received = 0;

        status = read_page(turn, parameter, start + *count, bits + *count,
                           page_of(parameter, capacity - *count), &received, more);
        *count += received;
    }
    return status;
}

sensorhal_status mecom_read_short_text(struct turn *turn, struct mecom_parameter parameter,
                                       char *text, size_t size)
{
    uint64_t bits[SHORT_TEXT_SIZE] = {0};
    uint8_t bytes[SHORT_TEXT_SIZE];
    size_t count;
    bool more;
    const sensorhal_status status =
        mecom_read_elements(turn, parameter, 0, bits, COUNT_OF(bits), &count, &more);

    for (size_t i = 0; i < COUNT_OF(bytes); i++)
        bytes[i] = (uint8_t)bits[i];
    if (status == SENSORHAL_OK)
        text_from_device(text, size, bytes, count);
    return status;
}

/* A page says where it goes, so it may be sent again. */
sensorhal_status mecom_write_elements(struct turn *turn, struct mecom_parameter parameter,
                                      const uint64_t *bits, size_t count)
{
    sensorhal_status status;
    size_t start = 0;

    do {
        const size_t page = page_of(parameter, count - start);
        char payload[WRITE_HEAD_SIZE + 2 * MECOM_PAGE_BYTES + 1] = "VB";
        char *out = hex_put(mecom_put_parameter(payload + 2, parameter), start, 8);

        out = hex_put(hex_put(out, page, 4), start + page == count, 2);
        for (size_t i = 0; i < page; i++)
            out = hex_put(out, bits[start + i], mecom_digits(parameter.type));
        status = mecom_command(turn, payload, EFFECT_REPEATABLE);
        if (status != SENSORHAL_OK && start > 0)
            error_append(turn->error, "; %zu of the %zu elements had been written", start, count);
        start += page;
    } while (status == SENSORHAL_OK && start < count);
    return status;
}
