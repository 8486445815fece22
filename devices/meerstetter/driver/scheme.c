/* Addresses like "mecom:2", and asking a Meerstetter device what it is. */
#include "devices/meerstetter/driver/scheme.h"

#include "devices/meerstetter/driver/search.h"
#include "devices/meerstetter/driver/stop.h"
#include "lib/base/clock.h"
#include "lib/base/text.h"
#include "protocols/mecom/forward.h"

#include <string.h>

static sensorhal_status parse(const char *text, uint32_t *address, sensorhal_error *error)
{
    const char *const rest = text_scan_unsigned(text, MECOM_ADDRESS_SILENT - 1, address);

    if (!rest || *rest != '\0')
        return FAIL(
            error, SENSORHAL_E_INVALID,
            "write mecom:1 to mecom:254, or mecom:0 for a device that is alone on its line");
    return SENSORHAL_OK;
}

static void format(uint32_t address, char *text, size_t size)
{
    text_format(text, size, "mecom:%u", (unsigned)address);
}

/* Every device has the first four. */
enum { COMMON_NUMBERS = 4, AT_FIRMWARE_AS_FLOAT = 4, AT_STARTUP_VALUE = 5, NUMBERS = 6 };

static const struct mecom_parameter parameters[NUMBERS] = {
    {ID_DEVICE_TYPE, 1, MECOM_INT32},         {ID_HARDWARE_VERSION, 1, MECOM_INT32},
    {ID_SERIAL_NUMBER, 1, MECOM_INT32},       {ID_FIRMWARE_VERSION, 1, MECOM_INT32},
    {ID_FIRMWARE_AS_FLOAT, 1, MECOM_FLOAT32}, {ID_STARTUP_VALUE, 1, MECOM_INT32},
};

/* Returns how many of them the present firmware of a device has. A stop needs only the first. */
static size_t count_hoped_for(const struct turn *turn, const char *words)
{
    if (turn->priority == PRIORITY_STOP)
        return COMMON_NUMBERS;
    if (text_after(words, TEC_WORDS))
        return AT_STARTUP_VALUE + 1;
    return text_after(words, LDD_WORDS) ? AT_FIRMWARE_AS_FLOAT + 1 : COMMON_NUMBERS;
}

/* `*count` falls to the common ones if the device refuses. One of those that it lacks is 0. */
static sensorhal_status read_numbers(struct turn *turn, uint64_t bits[NUMBERS], size_t *count)
{
    sensorhal_status status = mecom_read_bulk(turn, parameters, *count, bits);

    if (!turn_refused(turn, status))
        return status;
    if (*count > COMMON_NUMBERS && !mecom_refused_with(turn, status, MECOM_NO_COMMAND))
        status = mecom_read_bulk(turn, parameters, COMMON_NUMBERS, bits);
    *count = COMMON_NUMBERS;
    return turn_refused(turn, status) ? interface_read_each(turn, parameters, COMMON_NUMBERS, bits)
                                      : status;
}

/* 123 stands for 1.23. */
static void format_version(uint64_t bits, char *text, size_t size)
{
    if (bits != 0)
        text_format(text, size, "%u.%02u", (unsigned)(bits / 100), (unsigned)(bits % 100));
}

sensorhal_status mecom_greet(struct turn *turn, struct greeting *greeting)
{
    sensorhal_identity *const identity = &greeting->identity;
    uint64_t bits[NUMBERS] = {0};
    sensorhal_status status = interface_identify(turn, greeting->words, sizeof greeting->words);
    size_t count = count_hoped_for(turn, greeting->words);

    if (status == SENSORHAL_OK)
        status = read_numbers(turn, bits, &count);
    if (status != SENSORHAL_OK)
        return status;

    const struct mecom_greeting rest = {count > AT_FIRMWARE_AS_FLOAT, count > AT_STARTUP_VALUE,
                                        (uint32_t)bits[AT_STARTUP_VALUE],
                                        interface_facts(turn).restarts};
    memcpy(greeting->rest, &rest, sizeof rest);
    greeting->type = (uint32_t)bits[0];
    greeting->serial = (uint32_t)bits[2];
    greeting->firmware = (uint32_t)bits[3];
    format_version(bits[1], identity->hardware, sizeof identity->hardware);
    text_format(identity->serial, sizeof identity->serial, "%u", (unsigned)greeting->serial);
    format_version(bits[3], identity->firmware, sizeof identity->firmware);
    return SENSORHAL_OK;
}

struct mecom_greeting mecom_greeting_of(const struct greeting *greeting)
{
    struct mecom_greeting rest;

    memcpy(&rest, greeting->rest, sizeof rest);
    return rest;
}

sensorhal_status mecom_parse_source(const char *source, struct mecom_parameter *parameter,
                                    sensorhal_error *error)
{
    const char *rest = text_after(source, "param");
    uint32_t id = 0;
    uint32_t instance = 1;

    if (rest)
        rest = text_scan_unsigned(rest + strspn(rest, " \t"), UINT16_MAX, &id);
    if (rest && *rest == ':')
        rest = text_scan_unsigned(rest + 1, UINT8_MAX, &instance);
    if (!rest || *rest != '\0' || instance == 0)
        return FAIL(error, SENSORHAL_E_INVALID,
                    "\"%.64s\" is not a parameter; write \"param ID\" or \"param ID:INSTANCE\", "
                    "with an instance from 1, as in \"param 4040:1\"",
                    source);
    parameter->id = (uint16_t)id;
    parameter->instance = (uint8_t)instance;
    return SENSORHAL_OK;
}

sensorhal_status mecom_check_source(const char *source, sensorhal_error *error)
{
    return mecom_parse_source(source, &(struct mecom_parameter){0}, error);
}

sensorhal_status mecom_ping(struct turn *turn)
{
    int32_t state;

    return interface_read_integer(turn, ID_DEVICE_STATUS, 1, &state);
}

const struct scheme mecom_scheme = {
    .name = "mecom",
    .example = "mecom:2",
    .zero_is_anyone = true,
    .parse = parse,
    .format = format,
    .greet = mecom_greet,
    .search = mecom_search,
    .overhear = mecom_overhear,
    .conflict_advice = "give one of them another with \"sensorhal mecom address --serial\"",
    .forwarder = &mecom_forwarder,
    .stop = mecom_stop_unknown,
    .ping = mecom_ping,
    .ping_bytes = mecom_read_bytes,
    .check_source = mecom_check_source,
    .change_speed = mecom_change_speed,
    .speed_lasts_ns = SECONDS(5),
};
