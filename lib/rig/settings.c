/* The [gateway] and [mqtt] sections. */
#include "lib/rig/settings.h"

#include "lib/base/text.h"
#include "lib/rig/keys.h"
#include "lib/rig/rig.h"
#include "lib/rig/syntax.h"

#include <string.h>

enum { MQTT_PORT = 1883, MQTT_TLS_PORT = 8883 };

static bool is_every_interface(const char *endpoint)
{
    return text_after(endpoint, "0.0.0.0:") || text_after(endpoint, "[::]:");
}

static sensorhal_status check_listeners(const sensorhal_rig *rig, sensorhal_error *error)
{
    const struct entry *const http =
        section_entry(document_section(&rig->document, SECTION_GATEWAY, ""), "http");
    const char *const modbus = sensorhal_rig_setting(rig, "gateway", "listen");

    if (!http || http->number == 0 || !text_same(strrchr(modbus, ':'), strrchr(http->value, ':')))
        return SENSORHAL_OK;
    if (text_same(modbus, http->value) || is_every_interface(modbus) ||
        is_every_interface(http->value))
        return MISTAKE(&rig->document, http->line, error,
                       "http: Modbus already listens on %s; choose another port", modbus);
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

    const char *const value = section_text(document_section(&rig->document, kind, ""), name);
    if (!value || (text_same(name, "http") && text_same(value, "off")))
        return keys_default(kind, name);
    return value;
}

sensorhal_access sensorhal_rig_access(const sensorhal_rig *rig, const char *host)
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
    return access_list_admits(&rig->allow_write, &address) ? SENSORHAL_ACCESS_WRITE
                                                           : SENSORHAL_ACCESS_READ;
}
