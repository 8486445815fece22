/* The kinds of value that a rig file's keys take. */
#include "lib/rig/values.h"

#include "lib/base/text.h"
#include "lib/rig/network.h"

#include <sensorhal/map.h>
#include <string.h>

enum { NS_IN_MS = 1000000 };

static sensorhal_status set_number(struct entry *entry, uint32_t number, sensorhal_error *error)
{
    entry->number = number;
    return entry_respell(entry, error, "%u", (unsigned)number);
}

sensorhal_status value_whole(const struct key *key, struct entry *entry, sensorhal_error *error)
{
    uint32_t number = 0;
    const char *const rest =
        text_scan_unsigned(entry->value + (*entry->value == '+'), key->most, &number);

    if (!rest || *rest != '\0' || number < key->least)
        return FAIL(error, SENSORHAL_E_RIG,
                    "\"%.64s\" is not a whole number from %u to %u, such as %s%s", entry->value,
                    (unsigned)key->least, (unsigned)key->most, key->example,
                    strchr(entry->value, ',') ? "; write it without a comma" : "");
    return set_number(entry, number, error);
}

sensorhal_status value_modbus_unit(const struct key *key, struct entry *entry,
                                   sensorhal_error *error)
{
    uint32_t number = 0;
    const char *const rest =
        text_scan_unsigned(entry->value + (*entry->value == '+'), UINT8_MAX, &number);

    if (!rest || *rest != '\0' || !SENSORHAL_MAP_IS_UNIT(number))
        return FAIL(error, SENSORHAL_E_RIG,
                    "\"%.64s\" is not a whole number from 0 to %d, or %d, such as %s", entry->value,
                    SENSORHAL_MAP_UNIT_MAX, SENSORHAL_MAP_GATEWAY_UNIT, key->example);
    return set_number(entry, number, error);
}

sensorhal_status value_duration(const struct key *key, struct entry *entry, sensorhal_error *error)
{
    int64_t ns;
    const sensorhal_status status = sensorhal_duration_parse(entry->value, 0, &ns, error);

    if (status != SENSORHAL_OK)
        return status;
    if (ns % NS_IN_MS != 0)
        return FAIL(error, SENSORHAL_E_RIG, "\"%.64s\" is not a whole number of milliseconds",
                    entry->value);
    if (ns / NS_IN_MS < key->least || ns / NS_IN_MS > key->most)
        return FAIL(error, SENSORHAL_E_RIG, "\"%.64s\" is not from %ums to %us", entry->value,
                    (unsigned)key->least, (unsigned)key->most / 1000);
    return set_number(entry, (uint32_t)(ns / NS_IN_MS), error);
}

/* Returns 1 for on, 0 for off, and -1 for anything else. */
static int switch_position(const char *text)
{
    static const char *const words[] = {"off", "on", "no", "yes", "false", "true", "0", "1"};

    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (text_same(text, words[i]))
            return (int)(i % 2);
    }
    return -1;
}

bool value_is_off(const char *text)
{
    return switch_position(text) == 0;
}

sensorhal_status value_switch(const struct key *key, struct entry *entry, sensorhal_error *error)
{
    const int position = switch_position(entry->value);

    (void)key;
    if (position < 0)
        return FAIL(error, SENSORHAL_E_RIG, "\"%.64s\" is neither on nor off", entry->value);
    entry->number = (uint32_t)position;
    return entry_respell(entry, error, "%s", position ? "on" : "off");
}

sensorhal_status value_word(const struct key *key, struct entry *entry, sensorhal_error *error)
{
    for (size_t i = 0; i < COUNT_OF(key->words); i++) {
        if (text_same(entry->value, key->words[i]))
            return entry_respell(entry, error, "%s", key->words[i]);
    }
    return FAIL(error, SENSORHAL_E_RIG, "\"%.64s\" is neither %s nor %s", entry->value,
                key->words[0], key->words[1]);
}

sensorhal_status value_amount(const struct key *key, struct entry *entry, sensorhal_error *error)
{
    char text[SENSORHAL_NUMBER_SIZE];
    double amount;
    const sensorhal_status status = sensorhal_number_parse(entry->value, &amount, error);

    if (status != SENSORHAL_OK)
        return status;
    if (amount < 0)
        return FAIL(error, SENSORHAL_E_RIG, "\"%.64s\" is negative; write a number such as %s",
                    entry->value, key->example);
    return entry_respell(entry, error, "%s", sensorhal_number_format(amount, 0, text));
}

sensorhal_status value_serial(const struct key *key, struct entry *entry, sensorhal_error *error)
{
    const size_t longest = sizeof(sensorhal_identity){0}.serial - 1;

    (void)key;
    if (strlen(entry->value) > longest)
        return FAIL(error, SENSORHAL_E_RIG,
                    "is longer than any serial number (%zu bytes); \"sensorhal probe\" shows it",
                    longest);
    return SENSORHAL_OK;
}

sensorhal_status value_listener(const struct key *key, struct entry *entry, sensorhal_error *error)
{
    struct endpoint endpoint;
    const sensorhal_status status = endpoint_parse(entry->value, &endpoint, error);

    if (status != SENSORHAL_OK)
        return status;
    if (endpoint.port == NO_PORT)
        return FAIL(error, SENSORHAL_E_RIG, "\"%.64s\" has no port; write HOST:PORT, such as %s",
                    entry->value, key->example);
    entry->number = (uint32_t)endpoint.port;
    return entry_respell(entry, error, "%s:%d", endpoint.host, (int)endpoint.port);
}

/* The number stays 0 without a port, whose default depends on another key. */
sensorhal_status value_broker(const struct key *key, struct entry *entry, sensorhal_error *error)
{
    struct endpoint endpoint;
    const sensorhal_status status = endpoint_parse(entry->value, &endpoint, error);

    if (status != SENSORHAL_OK)
        return status;
    if (endpoint.port == 0)
        return FAIL(error, SENSORHAL_E_RIG, "no broker is at port 0; leave it out for the default");
    if (endpoint.port == NO_PORT)
        return entry_respell(entry, error, "%s", endpoint.host);
    return value_listener(key, entry, error);
}

sensorhal_status value_topic(const struct key *key, struct entry *entry, sensorhal_error *error)
{
    size_t length = strlen(entry->value);

    while (length > 0 && entry->value[length - 1] == '/')
        length--;
    if (length == 0 || strpbrk(entry->value, "+#") || *entry->value == '$')
        return FAIL(error, SENSORHAL_E_RIG,
                    "\"%.64s\" cannot start a topic; write levels such as %s, without the "
                    "wildcards + and # or a leading $",
                    entry->value, key->example);
    entry->value[length] = '\0';
    return SENSORHAL_OK;
}
