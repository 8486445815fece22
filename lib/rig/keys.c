/* The keys that each kind of section takes. */
#include "lib/rig/keys.h"

#include "lib/base/text.h"
#include "lib/rig/values.h"

#include <string.h>

enum {
    MINUTE_MS = 60 * 1000,
    DAY_MS = 24 * 60 * MINUTE_MS,
    BAUD_LEAST = 300,
    BAUD_MOST = 4000000,
    KEYS_IN_TABLE_MAX = 16
};

static const struct key gateway_keys[] = {
    {"listen", "0.0.0.0:502", value_listener, .otherwise = "127.0.0.1:1502"},
    {"allow", "192.0.2.0/24", .use = KEY_LIST},
    {"allow_write", "192.0.2.10", .use = KEY_LIST},
    {"allow_service", "192.0.2.20", .use = KEY_LIST},
    {"word_order", "big", value_word, .otherwise = "big", .words = {"big", "little"}},
    {"offline", "nan", value_word, .otherwise = "exception", .words = {"exception", "nan"}},
    {"http", "127.0.0.1:8080", value_listener, .may_be_off = true},
    {"max_clients", "256", value_whole, .otherwise = "256", .least = 1, .most = 65535},
};

static const struct key mqtt_keys[] = {
    {"broker", "broker.example.com:1883", value_broker, .use = KEY_REQUIRED},
    {"topic", "plant/line1", .check = value_topic},
    {"client_id", "line1", .use = KEY_OPTIONAL},
    {"credentials", "mqtt-credentials", .use = KEY_OPTIONAL},
    {"tls", "on", value_switch, .otherwise = "off"},
    {"ca_file", "ca.pem", .use = KEY_OPTIONAL},
    {"cert_file", "gateway.pem", .use = KEY_OPTIONAL},
    {"key_file", "gateway.key", .use = KEY_OPTIONAL},
    {"deadband", "0.01", value_amount, .otherwise = "0"},
    {"interval", "60s", value_duration, .otherwise = "60000", .least = 1, .most = DAY_MS},
};

static const struct key bus_keys[] = {
    {"port", "/dev/ttyUSB0", .use = KEY_REQUIRED},
    {"baud", "57600", value_whole, .least = BAUD_LEAST, .most = BAUD_MOST},
    {"fast_baud", "1000000", value_whole, .least = BAUD_LEAST, .most = BAUD_MOST,
     .may_be_off = true},
    {"timeout", "100ms", value_duration, .least = 1, .most = MINUTE_MS},
    {"rs485", "on", .check = value_switch},
    {"service", "127.0.0.1:50000", value_listener, .may_be_off = true},
};

static const struct key device_keys[] = {
    {"bus", "rack", .use = KEY_REQUIRED},
    {"address", "mecom:2", .use = KEY_REQUIRED},
    {"unit", "1", .check = value_modbus_unit},
    {"model", .use = KEY_OPTIONAL},
    {"serial", .check = value_serial},
    {"channels", "2", value_whole, .least = 1, .most = 4},
    {"poll", "250ms", value_duration, .most = DAY_MS},
    {"points", "board.*, tec1.*", .use = KEY_LIST},
    {"writable", "tec1.target, stop", .use = KEY_LIST},
    {"stop_holds", "on", .check = value_switch},
    {"watchdog", "5s", value_duration, .most = DAY_MS, .may_be_off = true},
};

static const struct key table_keys[] = {
    {"unit", "100", value_modbus_unit, .use = KEY_REQUIRED},
};

static const struct table {
    const struct key *keys;
    size_t count;
} tables[SECTION_KINDS] = {
    [SECTION_GATEWAY] = {gateway_keys, COUNT_OF(gateway_keys)},
    [SECTION_MQTT] = {mqtt_keys, COUNT_OF(mqtt_keys)},
    [SECTION_BUS] = {bus_keys, COUNT_OF(bus_keys)},
    [SECTION_DEVICE] = {device_keys, COUNT_OF(device_keys)},
    [SECTION_TABLE] = {table_keys, COUNT_OF(table_keys)},
};

static const char *const point_endings[] = {"unit", "min", "max"};

enum point_key point_key_of(const char *key)
{
    const char *const first = strchr(key, '.');
    const char *const last = strrchr(key, '.');

    if (first == last)
        return text_after(key, "user.") ? POINT_KEY_USER : POINT_KEY_NONE;
    for (size_t i = 0; i < COUNT_OF(point_endings); i++) {
        if (strcmp(last + 1, point_endings[i]) == 0)
            return (enum point_key)(POINT_KEY_UNIT + i);
    }
    return POINT_KEY_NONE;
}

static const struct key *find_key(enum section_kind kind, const char *name)
{
    static const struct key of_a_point = {.use = KEY_OPTIONAL};

    for (size_t i = 0; i < tables[kind].count; i++) {
        if (strcmp(tables[kind].keys[i].name, name) == 0)
            return &tables[kind].keys[i];
    }
    return kind == SECTION_DEVICE && point_key_of(name) != POINT_KEY_NONE ? &of_a_point : NULL;
}

const char *keys_default(enum section_kind kind, const char *name)
{
    const struct key *const key = find_key(kind, name);

    return key ? key->otherwise : NULL;
}

static void advise_point_key(const char *name, sensorhal_error *error)
{
    const char *const ending = strrchr(name, '.') + 1;
    int meant = sensorhal_name_suggest(ending, point_endings, COUNT_OF(point_endings));

    for (int i = 0; meant < 0 && i < (int)COUNT_OF(point_endings); i++)
        meant = text_after(ending, point_endings[i]) ? i : -1;
    if (meant >= 0 && strchr(name, '.') + 1 != ending)
        error_append(error, "; did you mean \"%.*s%s\"?", (int)(ending - name), name,
                     point_endings[meant]);
    else
        error_append(error, "; a point's keys are CHANNEL.POINT.min, CHANNEL.POINT.max, "
                            "CHANNEL.POINT.unit and user.NAME");
}

static sensorhal_status refuse_unknown(enum section_kind kind, const char *name,
                                       sensorhal_error *error)
{
    const char *names[KEYS_IN_TABLE_MAX];
    size_t count = 0;

    error_set(error, SENSORHAL_E_RIG, "unknown key \"%s\" in a [%s] section", name,
              section_kind_name(kind));
    for (enum section_kind other = SECTION_GATEWAY; other < SECTION_KINDS; other++) {
        if (find_key(other, name)) {
            error_append(error, "; it belongs in a [%s] section", section_kind_name(other));
            return SENSORHAL_E_RIG;
        }
    }
    for (; count < tables[kind].count && count < COUNT_OF(names); count++)
        names[count] = tables[kind].keys[count].name;
    if (kind == SECTION_DEVICE && strchr(name, '.'))
        advise_point_key(name, error);
    else
        advise_names(error, name, names, count);
    return SENSORHAL_E_RIG;
}

/* Whether two entries have one address shows when their sizes are known. */
static sensorhal_status check_address(const struct document *document, struct entry *entry,
                                      sensorhal_error *error)
{
    const char *const rest = text_scan_unsigned(entry->key, UINT16_MAX, &entry->number);

    if (!rest || *rest != '\0')
        return MISTAKE(document, entry->line, error,
                       "unknown key \"%s\" in a [table] section; use unit, or an address from 0 "
                       "to %d",
                       entry->key, UINT16_MAX);
    return SENSORHAL_OK;
}

static sensorhal_status check_entry(const struct document *document, const struct section *section,
                                    struct entry *entry, sensorhal_error *error)
{
    const struct key *const key = find_key(section->kind, entry->key);

    if (!key && section->kind == SECTION_TABLE)
        return check_address(document, entry, error);
    if (!key)
        return document_blame(document, entry->line,
                              refuse_unknown(section->kind, entry->key, error), error);
    if (key->use == KEY_LIST)
        return SENSORHAL_OK;

    const struct entry *const first = section_entry(section, entry->key);
    if (first != entry)
        return MISTAKE(document, entry->line, error, "%s is already set on line %u; keep one",
                       entry->key, first->line);
    if (*entry->value == '\0')
        return MISTAKE(document, entry->line, error, "%s has no value; give it one%s%s", entry->key,
                       key->example ? " such as " : " or remove the line",
                       key->example ? key->example : "");
    if (key->may_be_off && value_is_off(entry->value))
        return entry_respell(entry, error, "off");
    if (!key->check)
        return SENSORHAL_OK;
    return document_blame_entry(document, entry, key->check(key, entry, error), error);
}

static sensorhal_status check_section(const struct document *document,
                                      const struct section *section, sensorhal_error *error)
{
    const struct table *const table = &tables[section->kind];

    for (size_t i = 0; i < section->count; i++) {
        const sensorhal_status status = check_entry(document, section, &section->entries[i], error);

        if (status != SENSORHAL_OK)
            return status;
    }
    for (const struct key *key = table->keys; key < table->keys + table->count; key++) {
        if (key->use == KEY_REQUIRED && !section_entry(section, key->name))
            return MISTAKE(document, section->line, error,
                           "[%s%s%s] has no %s; add a line such as \"%s = %s\"",
                           section_kind_name(section->kind), *section->name ? " " : "",
                           section->name, key->name, key->name, key->example);
    }
    return SENSORHAL_OK;
}

sensorhal_status keys_check(const struct document *document, sensorhal_error *error)
{
    sensorhal_status status = SENSORHAL_OK;

    for (size_t i = 0; i < document->count && status == SENSORHAL_OK; i++)
        status = check_section(document, &document->sections[i], error);
    return status;
}
