/* The [gateway] and [mqtt] sections, and where a bus's service port listens. */
#include "lib/rig/settings.h"

#include "lib/base/text.h"
#include "lib/bus/bus.h"
#include "lib/rig/keys.h"
#include "lib/rig/rig.h"
#include "lib/rig/syntax.h"

#include <string.h>

enum { MQTT_PORT = 1883, MQTT_TLS_PORT = 8883 };

static bool is_every_interface(const char *endpoint)
{
    return text_after(endpoint, "0.0.0.0:") || text_after(endpoint, "[::]:");
}

static bool clash(const struct entry *entry, const char *other)
{
    if (!entry || entry->number == 0 || !other ||
        !text_same(strrchr(other, ':'), strrchr(entry->value, ':')))
        return false;
    return text_same(other, entry->value) || is_every_interface(other) ||
           is_every_interface(entry->value);
}

static sensorhal_status check_listeners(const sensorhal_rig *rig, sensorhal_error *error)
{
    const struct entry *const http =
        section_entry(document_section(&rig->document, SECTION_GATEWAY, ""), "http");
    const char *const modbus = sensorhal_rig_setting(rig, "gateway", "listen");

    if (clash(http, modbus))
        return MISTAKE(&rig->document, http->line, error,
                       "http: Modbus already listens on %s; choose another port", modbus);
    return SENSORHAL_OK;
}

const char *sensorhal_rig_service(const sensorhal_rig *rig, const sensorhal_bus *bus)
{
    const char *const value =
        section_text(document_section(&rig->document, SECTION_BUS, bus->name), "service");

    return value && !text_same(value, "off") ? value : NULL;
}

/* By name, since a device may have taken a detour. */
static bool has_device(const sensorhal_rig *rig, const sensorhal_bus *bus)
{
    bool any = false;

    for (size_t i = 0; i < rig->device_count; i++)
        any |= strcmp(sensorhal_device_bus(rig->devices[i])->name, bus->name) == 0;
    return any;
}

sensorhal_status rig_check_service(sensorhal_rig *rig, const struct section *section,
                                   sensorhal_error *error)
{
    const struct entry *const entry = section_entry(section, "service");
    bool taken = clash(entry, sensorhal_rig_setting(rig, "gateway", "listen")) ||
                 clash(entry, sensorhal_rig_setting(rig, "gateway", "http"));
    size_t i = 0;

    for (; strcmp(rig->buses[i]->name, section->name) != 0; i++)
        taken |= clash(entry, sensorhal_rig_service(rig, rig->buses[i]));
    if (!sensorhal_rig_service(rig, rig->buses[i]))
        return SENSORHAL_OK;
    if (taken)
        return MISTAKE(&rig->document, entry->line, error,
                       "service: the gateway already listens on %s; choose another port",
                       entry->value);
    if (rig->buses[i]->port.transport == &modbus_transport)
        return MISTAKE(&rig->document, entry->line, error,
                       "service: Modbus does not carry the devices' own frames; put this key into "
                       "the rig file of the gateway that has the line");
    if (!has_device(rig, rig->buses[i]))
        return MISTAKE(&rig->document, entry->line, error,
                       "service: the gateway opens only a line that it polls; add a [device] on "
                       "this bus");
    return SENSORHAL_OK;
}

static sensorhal_status check_tls(const struct document *document, const struct section *mqtt,
                                  sensorhal_error *error)
{
    const struct entry *const certificate = section_entry(mqtt, "cert_file");
    const struct entry *const key = section_entry(mqtt, "key_file");
    const struct entry *const own = certificate ? certificate : key;
    const struct entry *const any = own ? own : section_entry(mqtt, "ca_file");

    if (any && !section_number(mqtt, "tls", false))
        return MISTAKE(document, any->line, error,
                       "%s needs \"tls = on\"; without it the password would travel in the clear",
                       any->key);
    if (own && !(certificate && key))
        return MISTAKE(document, own->line, error, "%s needs %s too", own->key,
                       certificate ? "key_file" : "cert_file");
    return SENSORHAL_OK;
}

static sensorhal_status complete_mqtt(const struct document *document, sensorhal_error *error)
{
    static const char *const files[] = {"credentials", "ca_file", "cert_file", "key_file"};
    const struct section *const mqtt = document_section(document, SECTION_MQTT, "");
    struct entry *const broker = section_entry(mqtt, "broker");
    const char *const slash = strrchr(document->path, '/');
    const int folder_length = slash ? (int)(slash + 1 - document->path) : 0;
    sensorhal_status status = check_tls(document, mqtt, error);

    if (status == SENSORHAL_OK && broker && broker->number == 0)
        status = entry_respell(broker, error, "%s:%d", broker->value,
                               section_number(mqtt, "tls", false) ? MQTT_TLS_PORT : MQTT_PORT);
    for (size_t i = 0; i < COUNT_OF(files) && status == SENSORHAL_OK; i++) {
        struct entry *const file = section_entry(mqtt, files[i]);

        if (file && *file->value != '/')
            status =
                entry_respell(file, error, "%.*s%s", folder_length, document->path, file->value);
    }
    return status;
}

sensorhal_status rig_read_settings(sensorhal_rig *rig, sensorhal_error *error)
{
    sensorhal_status status = check_listeners(rig, error);

    if (status == SENSORHAL_OK)
        status = access_list_read(&rig->allow, &rig->document, "allow", error);
    if (status == SENSORHAL_OK)
        status = access_list_read(&rig->allow_write, &rig->document, "allow_write", error);
    if (status == SENSORHAL_OK)
        status = access_list_read(&rig->allow_service, &rig->document, "allow_service", error);
    if (status == SENSORHAL_OK)
        status = complete_mqtt(&rig->document, error);
    return status;
}

const char *sensorhal_rig_setting(const sensorhal_rig *rig, const char *section, const char *key)
{
    const enum section_kind kind = text_same(section, "mqtt") ? SECTION_MQTT : SECTION_GATEWAY;
    char name[SENSORHAL_NAME_SIZE];

    if (!text_same(section, section_kind_name(kind)))
        return NULL;
    text_copy(name, sizeof name, key);
    syntax_lower(name);
    if (kind == SECTION_GATEWAY && text_same(name, "allow"))
        return rig->allow.text;
    if (kind == SECTION_GATEWAY && text_same(name, "allow_write"))
        return rig->allow_write.text;
    if (kind == SECTION_GATEWAY && text_same(name, "allow_service"))
        return rig->allow_service.text ? rig->allow_service.text : "none";

    const char *const value = section_text(document_section(&rig->document, kind, ""), name);
    if (!value || (text_same(name, "http") && text_same(value, "off")))
        return keys_default(kind, name);
    return value;
}

/* With NULL for `writers`, nobody may write. */
static sensorhal_access grant(const sensorhal_rig *rig, const struct access_list *writers,
                              const char *host)
{
    char text[NETWORK_TEXT_SIZE];
    struct network address;

    if (!host || strchr(host, '/'))
        return SENSORHAL_ACCESS_NONE;
    /* A link-local address comes with its interface, as in "fe80::1%eth0". */
    text_format(text, sizeof text, "%.*s", (int)strcspn(host, "%"), host);
    if (network_parse(text, &address, NULL) != SENSORHAL_OK ||
        !access_list_admits(&rig->allow, &address))
        return SENSORHAL_ACCESS_NONE;
    return writers && access_list_admits(writers, &address) ? SENSORHAL_ACCESS_WRITE
                                                            : SENSORHAL_ACCESS_READ;
}

sensorhal_access sensorhal_rig_access(const sensorhal_rig *rig, const char *host)
{
    return grant(rig, &rig->allow_write, host);
}

sensorhal_access sensorhal_rig_service_access(const sensorhal_rig *rig, const char *host)
{
    return grant(rig, rig->allow_service.text ? &rig->allow_service : NULL, host);
}
