/* The settings of [gateway] and [mqtt], and who gets access. */
#include "tests/rig/rig_text.h"

#define GATEWAY RACK OVEN "[gateway]\n"
#define MQTT RACK OVEN "[mqtt]\nbroker = Broker.example.com\n"

static const struct {
    const char *text;
    const char *section;
    const char *key;
    const char *value;
} settings[] = {
    {RACK OVEN, "gateway", "listen", "127.0.0.1:1502"},
    {RACK OVEN, "gateway", "word_order", "big"},
    {RACK OVEN, "gateway", "offline", "exception"},
    {RACK OVEN, "gateway", "max_clients", "256"},
    {RACK OVEN, "gateway", "http", NULL},
    {RACK OVEN, "gateway", "allow", NULL},
    {RACK OVEN, "gateway", "colour", NULL},
    {RACK OVEN, "bus", "listen", NULL},
    {RACK OVEN, "mqtt", "broker", NULL},
    {GATEWAY "listen = [2001:DB8:0::1]:0502", "gateway", "listen", "[2001:db8::1]:502"},
    {GATEWAY "listen = localhost:0\nhttp = LocalHost:0", "gateway", "http", "localhost:0"},
    {GATEWAY "http = Off", "gateway", "http", NULL},
    {GATEWAY "Offline = NaN", "gateway", "offline", "nan"},
    {GATEWAY "allow = ::1/128 ::ffff:10.0.0.0/104", "gateway", "allow", "::1, 10.0.0.0/8"},
    {GATEWAY "allow_write =", "gateway", "allow_write", "none"},
    {MQTT, "mqtt", "broker", "broker.example.com:1883"},
    {MQTT "tls = yes", "mqtt", "broker", "broker.example.com:8883"},
    {RACK OVEN "[mqtt]\ntls = on\nbroker = [::1]:1", "mqtt", "broker", "[::1]:1"},
    {MQTT "tls = TRUE", "mqtt", "tls", "on"},
    {MQTT, "mqtt", "tls", "off"},
    {MQTT, "mqtt", "topic", NULL},
    {MQTT, "mqtt", "deadband", "0"},
    {MQTT, "mqtt", "interval", "60000"},
    {MQTT "interval = 1.5min", "mqtt", "interval", "90000"},
    {MQTT "deadband = 5e-2", "mqtt", "deadband", "0.05"},
    {MQTT "topic = Plant/Line 1/", "mqtt", "topic", "Plant/Line 1"},
    {MQTT "credentials = secret", "mqtt", "credentials", "etc/secret"},
    {MQTT "credentials = /run/secret", "mqtt", "credentials", "/run/secret"},
    {MQTT "client_id = a#b;c # d", "mqtt", "client_id", "a#b;c"},
    {MQTT "client_id = \"a ; b\" ; \"c\"", "mqtt", "client_id", "a ; b"},
    {MQTT "client_id = it's ; isn't it", "mqtt", "client_id", "it's"},
};

START_TEST(a_setting_has_one_spelling)
{
    sensorhal_rig *const rig = rig_of(settings[_i].text);

    ck_assert_pstr_eq(sensorhal_rig_setting(rig, settings[_i].section, settings[_i].key),
                      settings[_i].value);
    sensorhal_rig_close(rig);
}
END_TEST

#define PLANT \
    GATEWAY "allow = 192.0.2.0/25\nallow = 2001:db8::/33\nallow_write = 192.0.2.10, 10.0.0.1"

static const struct {
    const char *text;
    const char *host;
    sensorhal_access access;
} clients[] = {
    {GATEWAY, "203.0.113.9", SENSORHAL_ACCESS_WRITE},
    {GATEWAY, "somebody", SENSORHAL_ACCESS_NONE},
    {GATEWAY, NULL, SENSORHAL_ACCESS_NONE},
    {PLANT, "192.0.2.10", SENSORHAL_ACCESS_WRITE},
    {PLANT, "::ffff:192.0.2.10", SENSORHAL_ACCESS_WRITE},
    {PLANT, "::192.0.2.10", SENSORHAL_ACCESS_NONE},
    {PLANT, "192.0.2.127", SENSORHAL_ACCESS_READ},
    {PLANT, "192.0.2.128", SENSORHAL_ACCESS_NONE},
    {PLANT, "192.0.2.0/24", SENSORHAL_ACCESS_NONE},
    {PLANT, "10.0.0.1", SENSORHAL_ACCESS_NONE},
    {PLANT, "127.0.0.1", SENSORHAL_ACCESS_NONE},
    {PLANT, "2001:db8:7fff::1", SENSORHAL_ACCESS_READ},
    {PLANT, "2001:db8:8000::1", SENSORHAL_ACCESS_NONE},
    {PLANT, "32.1.13.184", SENSORHAL_ACCESS_NONE}, /* The bytes of 2001:db8. */
    {GATEWAY "allow = fe80::/10", "fe80::1%eth0", SENSORHAL_ACCESS_WRITE},
    {GATEWAY "allow = ::ffff:192.0.2.10", "192.0.2.10", SENSORHAL_ACCESS_WRITE},
    {GATEWAY "allow = ::/0", "::ffff:192.0.2.10", SENSORHAL_ACCESS_NONE},
    {GATEWAY "allow = 0.0.0.0/0", "192.0.2.10", SENSORHAL_ACCESS_WRITE},
    {GATEWAY "allow = 0.0.0.0", "192.0.2.10", SENSORHAL_ACCESS_NONE},
    {GATEWAY "allow =", "127.0.0.1", SENSORHAL_ACCESS_NONE},
    {GATEWAY "allow = None", "127.0.0.1", SENSORHAL_ACCESS_NONE},
    {GATEWAY "allow_write = , ; 127.0.0.1", "127.0.0.1", SENSORHAL_ACCESS_READ},
    {GATEWAY "allow_write = none", "127.0.0.1", SENSORHAL_ACCESS_READ},
};

START_TEST(a_client_gets_what_both_lists_grant)
{
    sensorhal_rig *const rig = rig_of(clients[_i].text);

    ck_assert_int_eq(sensorhal_rig_access(rig, clients[_i].host), clients[_i].access);
    sensorhal_rig_close(rig);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, a_setting_has_one_spelling, settings);
    ADD_TABLE_TEST(tests, a_client_gets_what_both_lists_grant, clients);
}
