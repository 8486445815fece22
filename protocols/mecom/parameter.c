/* MeCom's parameter system on a bus. */
#include "protocols/mecom/parameter.h"

#include "lib/base/hex.h"

enum {
    MNEMONIC_SIZE = 3,
    NAME_SIZE = 6,
    WIDEST_VALUE = 16,
    META_HEAD_SIZE = 14, /* Type, flags, instances and elements. */
};

char *mecom_put_parameter(char *out, struct mecom_parameter parameter)
{
    return hex_put(hex_put(out, parameter.id, 4), parameter.instance, 2);
}

bool mecom_lacks(const struct turn *turn, sensorhal_status status)
{
    return mecom_refused_with(turn, status, MECOM_NO_PARAMETER) ||
           mecom_refused_with(turn, status, MECOM_NO_INSTANCE);
}

static sensorhal_status query_values(struct turn *turn, const char *payload,
                                     const struct mecom_parameter *parameters, size_t count,
                                     uint64_t *bits)
{
    const char *answer = NULL;
    size_t size = 0;

    for (size_t i = 0; i < count; i++)
        size += mecom_digits(parameters[i].type);

    const sensorhal_status status = mecom_query(turn, payload, size, &answer);
    for (size_t i = 0; i < count && status == SENSORHAL_OK; i++) {
        if (!mecom_get_hex(answer, mecom_digits(parameters[i].type), &bits[i]))
            return mecom_malformed(turn, payload);
        answer += mecom_digits(parameters[i].type);
    }
    return status;
}

sensorhal_status mecom_read(struct turn *turn, struct mecom_parameter parameter, uint64_t *bits)
{
    char payload[MNEMONIC_SIZE + NAME_SIZE + 1] = "?VR";

    mecom_put_parameter(payload + MNEMONIC_SIZE, parameter);
    return query_values(turn, payload, &parameter, 1, bits);
}

sensorhal_status mecom_read_bulk(struct turn *turn, const struct mecom_parameter *parameters,
                                 size_t count, uint64_t *bits)
{
    char payload[MNEMONIC_SIZE + 2 + MECOM_BULK_MAX * NAME_SIZE + 1] = "?VX";
    char *out = hex_put(payload + MNEMONIC_SIZE, count, 2);

    if (count == 0 || count > MECOM_BULK_MAX)
        return TURN_FAIL(turn, SENSORHAL_E_INVALID, "?VX reads 1 to %d values", MECOM_BULK_MAX);
    for (size_t i = 0; i < count; i++)
        out = mecom_put_parameter(out, parameters[i]);
    return query_values(turn, payload, parameters, count, bits);
}

sensorhal_status mecom_write(struct turn *turn, struct mecom_parameter parameter, uint64_t bits,
                             enum effect effect)
{
    char payload[2 + NAME_SIZE + WIDEST_VALUE + 1] = "VS";

    hex_put(mecom_put_parameter(payload + 2, parameter), bits, mecom_digits(parameter.type));
    return mecom_command(turn, payload, effect);
}

/* Reads the type at `head`, and limits at `rest` that are followed by `extra` more values. */
static bool decode_limits(const char *head, const char *rest, size_t rest_size, size_t extra,
                          struct mecom_meta *meta)
{
    uint64_t type;

    if (!mecom_get_hex(head, 2, &type) || type >= MECOM_TYPES)
        return false;
    meta->type = (enum mecom_type)type;
    /* No document gives the width of the limits of text or bytes, and they mean nothing. */
    if (meta->type == MECOM_LATIN1 || meta->type == MECOM_BYTE)
        return true;

    const size_t digits = mecom_digits(meta->type);
    return rest_size == (2 + extra) * digits && mecom_get_hex(rest, digits, &meta->minimum) &&
           mecom_get_hex(rest + digits, digits, &meta->maximum);
}

static bool decode_meta(const char *answer, size_t size, struct mecom_meta *meta)
{
    uint64_t flags;
    uint64_t instances;
    uint64_t elements;

    if (size < META_HEAD_SIZE || !mecom_get_hex(answer + 2, 2, &flags) ||
        !mecom_get_hex(answer + 4, 2, &instances) || !mecom_get_hex(answer + 6, 8, &elements))
        return false;
    *meta = (struct mecom_meta){
        .complete = true,
        .readable = flags & 1,
        .writable = flags & 2,
        .instances = (uint8_t)instances,
        .elements = (uint32_t)elements,
    };
    return decode_limits(answer, answer + META_HEAD_SIZE, size - META_HEAD_SIZE, 1, meta);
}

sensorhal_status mecom_read_meta(struct turn *turn, struct mecom_parameter parameter,
                                 struct mecom_meta *meta)
{
    char payload[MNEMONIC_SIZE + NAME_SIZE + 1] = "?VM";
    struct mecom_call call = {payload, sizeof payload - 1, META_HEAD_SIZE + 3 * WIDEST_VALUE,
                              .effect = EFFECT_NONE};

    *meta = (struct mecom_meta){.readable = true, .writable = true, .elements = 1};
    mecom_put_parameter(payload + MNEMONIC_SIZE, parameter);

    sensorhal_status status = mecom_call(turn, &call);
    if (status == SENSORHAL_OK)
        return decode_meta(call.answer, call.size, meta) ? status : mecom_malformed(turn, payload);
    if (!mecom_refused_with(turn, status, MECOM_NO_COMMAND))
        return status;
    payload[2] = 'L';
    status = mecom_call(turn, &call);
    if (status == SENSORHAL_OK &&
        (call.size < 2 || !decode_limits(call.answer, call.answer + 2, call.size - 2, 0, meta)))
        return mecom_malformed(turn, payload);
    return status;
}

size_t mecom_read_bytes(void)
{
    return 2 * MECOM_OVERHEAD + MNEMONIC_SIZE + NAME_SIZE + mecom_digits(MECOM_INT32);
}

size_t mecom_bulk_bytes(size_t count)
{
    return 2 * MECOM_OVERHEAD + MNEMONIC_SIZE + 2 + count * (NAME_SIZE + mecom_digits(MECOM_INT32));
}
