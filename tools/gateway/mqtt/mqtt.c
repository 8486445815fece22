/* The connection to the broker: keeping it, feeding it no faster than it takes, and ending it. */
#include "tools/gateway/mqtt/mqtt.h"

#include "tools/common/clock.h"
#include "tools/common/text.h"
#include "tools/gateway/mqtt/login.h"
#include "tools/gateway/mqtt/publisher.h"
#include "tools/gateway/shared/system.h"

#include <errno.h>
#include <event2/event.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    PAUSE_LEAST_MS = 1000,
    PAUSE_MOST_MS = 30000,
    FAREWELL_LIMIT_MS = 1000,
    SUBSCRIPTION_MS = 30000
};

struct mqtt {
    struct monitoring *monitoring;
    struct settings settings; /* Those that the connection is made with. */
    struct publisher publisher;
    uint64_t rig;
    struct background *login;
    int64_t retry_ms;
    int64_t pause_ms;
    unsigned short_connections; /* In a row, that the broker has ended. */
    bool awaits_grant;          /* The latest subscription has not been answered. */

    struct mosquitto *client; /* While it is connected, like the rest. */
    int socket; /* A duplicate, since the library closes its own without telling the loop. */
    struct event *readable;
    struct event *writable;
    int64_t connected_ms;
    bool subscribed;
    const char *trouble; /* Why the connection has to go. */
};

static void note(struct mqtt *mqtt, int code)
{
    if (code != MOSQ_ERR_SUCCESS && !mqtt->trouble)
        mqtt->trouble = login_explain(code);
}

static void hang_up(struct mqtt *mqtt)
{
    if (mqtt->readable)
        event_free(mqtt->readable);
    if (mqtt->writable)
        event_free(mqtt->writable);
    if (mqtt->client && mqtt->socket >= 0)
        close(mqtt->socket);
    mosquitto_destroy(mqtt->client);
    mqtt->readable = mqtt->writable = NULL;
    mqtt->client = NULL;
    mqtt->subscribed = false;
    mqtt->trouble = NULL;
    mqtt->monitoring->mqtt.connected = false;
}

/* The pause is partly random, so that a site's gateways do not all come back at once. */
static void try_later(struct mqtt *mqtt, const char *reason)
{
    struct mqtt_status *const status = &mqtt->monitoring->mqtt;
    uint16_t chance;

    if (strncmp(status->reason, reason, sizeof status->reason - 1) != 0)
        log_event(mqtt->monitoring->log, "mqtt: not connected to %s, and will keep trying: %s",
                  mqtt->settings.text[SETTING_BROKER], reason);
    copy_text(status->reason, sizeof status->reason, reason);
    evutil_secure_rng_get_bytes(&chance, sizeof chance);
    mqtt->retry_ms = steady_ms() + mqtt->pause_ms - chance % (mqtt->pause_ms / 2);
    mqtt->pause_ms = 2 * mqtt->pause_ms < PAUSE_MOST_MS ? 2 * mqtt->pause_ms : PAUSE_MOST_MS;
}

static bool enqueue(const struct message *message, void *user)
{
    struct mqtt *const mqtt = user;

    note(mqtt, mosquitto_publish(mqtt->client, NULL, message->topic, (int)message->size,
                                 message->payload, 0, message->retained));
    mqtt->monitoring->mqtt.messages += !mqtt->trouble;
    return !mqtt->trouble;
}

/* The library would queue without limit, so it gets a message only when the last is out. */
static bool offer(const struct message *message, void *user)
{
    struct mqtt *const mqtt = user;

    return !mqtt->trouble && !mosquitto_want_write(mqtt->client) && enqueue(message, mqtt);
}

/* A broker ends a connection without a word when another comes with the same client ID. */
static void give_up_connection(struct mqtt *mqtt)
{
    const int64_t lasted_ms = steady_ms() - mqtt->connected_ms;
    char reason[sizeof mqtt->monitoring->mqtt.reason];

    /* Two gateways that throw each other out must not go on at full speed. */
    if (lasted_ms > PAUSE_MOST_MS)
        mqtt->pause_ms = PAUSE_LEAST_MS;
    mqtt->short_connections = lasted_ms / 2 < PAUSE_MOST_MS ? mqtt->short_connections + 1 : 0;
    snprintf(reason, sizeof reason, "%s%s", mqtt->trouble,
             mqtt->short_connections < 2
                 ? ""
                 : ", again soon after it was made; if another gateway has the same client ID, "
                   "give each its own \"topic\" and \"client_id\"");
    try_later(mqtt, reason);
    hang_up(mqtt);
}

static void carry_on(struct mqtt *mqtt)
{
    if (snapshot_is_fresh(mqtt->monitoring->snapshot))
        publisher_publish(&mqtt->publisher, mqtt->monitoring->snapshot, offer, mqtt);
    if (mqtt->trouble) {
        give_up_connection(mqtt);
    } else if (mosquitto_want_write(mqtt->client)) {
        event_add(mqtt->writable, NULL);
    }
}

static void on_socket(evutil_socket_t unused, short events, void *user)
{
    struct mqtt *const mqtt = user;

    (void)unused;
    note(mqtt, events & EV_READ ? mosquitto_loop_read(mqtt->client, 1)
                                : mosquitto_loop_write(mqtt->client, 1));
    carry_on(mqtt);
}

static void on_grant(struct mosquitto *client, void *user, int id, int count, const int *granted)
{
    (void)client;
    (void)id;
    (void)count;
    (void)granted;
    ((struct mqtt *)user)->awaits_grant = false;
}

static void on_message(struct mosquitto *client, void *user,
                       const struct mosquitto_message *message)
{
    struct mqtt *const mqtt = user;
    char device[RIG_NAME_SIZE] = "";

    (void)client;
    if (message->retain &&
        message_is_state(message->topic, message->payload, (size_t)message->payloadlen,
                         mqtt->settings.text[SETTING_TOPIC], device))
        publisher_note_retained(&mqtt->publisher, device);
}

/* Only the broker knows which states a gateway that crashed has left behind. */
static void subscribe_to_states(struct mqtt *mqtt, bool on)
{
    struct message filter;

    message_filter_of_states(&filter, mqtt->settings.text[SETTING_TOPIC]);
    mosquitto_user_data_set(mqtt->client, mqtt);
    mosquitto_subscribe_callback_set(mqtt->client, on_grant);
    mosquitto_message_callback_set(mqtt->client, on_message);
    note(mqtt, on ? mosquitto_subscribe(mqtt->client, NULL, filter.topic, 0)
                  : mosquitto_unsubscribe(mqtt->client, NULL, filter.topic));
    mqtt->subscribed = on;
}

static void take_connection(struct mqtt *mqtt, struct mosquitto *client)
{
    struct monitoring *const monitoring = mqtt->monitoring;

    mqtt->client = client;
    mqtt->connected_ms = steady_ms();
    mqtt->socket = fcntl(mosquitto_socket(client), F_DUPFD_CLOEXEC, 0);
    mqtt->readable =
        event_new(monitoring->base, mqtt->socket, EV_READ | EV_PERSIST, on_socket, mqtt);
    mqtt->writable = event_new(monitoring->base, mqtt->socket, EV_WRITE, on_socket, mqtt);
    if (mqtt->socket < 0 || !mqtt->readable || !mqtt->writable ||
        event_priority_set(mqtt->writable, PRIORITY_URGENT) != 0 ||
        event_priority_set(mqtt->readable, PRIORITY_URGENT) != 0 ||
        event_add(mqtt->readable, NULL) != 0) {
        mqtt->trouble = strerror(errno);
        return;
    }
    publisher_forget(&mqtt->publisher);
    /* A broker may hang up on a client that is not allowed to subscribe. */
    mqtt->awaits_grant = !mqtt->awaits_grant;
    if (mqtt->awaits_grant)
        subscribe_to_states(mqtt, true);
    monitoring->mqtt.connected = true;
    monitoring->mqtt.connections++;
    monitoring->mqtt.reason[0] = '\0';
    log_event(monitoring->log, "mqtt: connected to %s, publishing under %s",
              mqtt->settings.text[SETTING_BROKER], mqtt->settings.text[SETTING_TOPIC]);
}

static void keep_trying(struct mqtt *mqtt)
{
    struct login *const login = mqtt->login ? background_result(mqtt->login) : NULL;

    if (login) {
        if (login->client)
            take_connection(mqtt, login->client);
        else
            try_later(mqtt, login->error.message);
        login->client = NULL;
        background_drop(mqtt->login);
        mqtt->login = NULL;
    } else if (!mqtt->login && steady_ms() >= mqtt->retry_ms) {
        mqtt->login = login_start(&mqtt->settings);
        if (!mqtt->login)
            try_later(mqtt, strerror(errno));
    }
}

static bool await(const struct mqtt *mqtt, short events, int64_t deadline_ms)
{
    const int64_t left_ms = deadline_ms - steady_ms();

    return left_ms > 0 &&
           poll(&(struct pollfd){.fd = mqtt->socket, .events = events}, 1, (int)left_ms) > 0;
}

/* If the broker does not take this in time, it sends the will instead. */
static void say_farewell(struct mqtt *mqtt, const char *reason)
{
    const int64_t deadline_ms = steady_ms() + FAREWELL_LIMIT_MS;
    const char *const prefix = mqtt->settings.text[SETTING_TOPIC];
    struct message message;

    publisher_sign_off(&mqtt->publisher, mqtt->monitoring->snapshot, prefix, enqueue, mqtt);
    if (message_of_absence(&message, prefix, reason))
        enqueue(&message, mqtt);
    note(mqtt, mosquitto_disconnect(mqtt->client));
    while (!mqtt->trouble && mosquitto_want_write(mqtt->client) &&
           await(mqtt, POLLOUT, deadline_ms))
        note(mqtt, mosquitto_loop_write(mqtt->client, 1));
    /* Once the broker has closed, a new connection's messages cannot overtake these. */
    if (!mqtt->trouble)
        await(mqtt, POLLRDHUP, deadline_ms);
}

static void end_session(struct mqtt *mqtt, const char *reason)
{
    if (mqtt->client)
        say_farewell(mqtt, reason);
    hang_up(mqtt);
    background_drop(mqtt->login);
    mqtt->login = NULL;
    publisher_clear(&mqtt->publisher);
    settings_clear(&mqtt->settings);
    mqtt->short_connections = 0;
    mqtt->awaits_grant = false;
    mqtt->monitoring->mqtt.reason[0] = '\0';
}

static bool is_same_connection(const struct settings *a, const struct settings *b)
{
    for (enum setting which = SETTING_BROKER; which < SETTINGS; which++) {
        if (strcmp(a->text[which] ? a->text[which] : "", b->text[which] ? b->text[which] : "") != 0)
            return false;
    }
    return true;
}

static void follow_reload(struct mqtt *mqtt, const struct snapshot *snapshot)
{
    mqtt->rig = snapshot->rig;
    mqtt->retry_ms = 0;
    mqtt->pause_ms = PAUSE_LEAST_MS;
    if (is_same_connection(&mqtt->settings, &snapshot->settings))
        return;
    end_session(mqtt, "reconfigured");
    if (!settings_copy(&mqtt->settings, &snapshot->settings)) {
        settings_clear(&mqtt->settings);
        mqtt->rig = 0; /* The next snapshot tries again. */
    }
}

void mqtt_follow(struct mqtt *mqtt)
{
    if (mqtt->rig != mqtt->monitoring->snapshot->rig)
        follow_reload(mqtt, mqtt->monitoring->snapshot);
    mqtt->monitoring->mqtt.wanted = mqtt->settings.text[SETTING_BROKER] != NULL;
    if (mqtt->monitoring->mqtt.wanted && !mqtt->client)
        keep_trying(mqtt);
    if (mqtt->subscribed && steady_ms() - mqtt->connected_ms > SUBSCRIPTION_MS)
        subscribe_to_states(mqtt, false);
    if (mqtt->client) {
        note(mqtt, mosquitto_loop_misc(mqtt->client));
        /* Some versions report an unanswered ping only by closing their socket. */
        note(mqtt, mosquitto_socket(mqtt->client) < 0 ? MOSQ_ERR_KEEPALIVE : MOSQ_ERR_SUCCESS);
        carry_on(mqtt);
    }
}

sensorhal_status mqtt_check_support(sensorhal_error *error)
{
    (void)error;
    return SENSORHAL_OK;
}

bool mqtt_open(struct monitoring *monitoring, struct mqtt **mqtt)
{
    *mqtt = calloc(1, sizeof **mqtt);
    if (*mqtt)
        (*mqtt)->monitoring = monitoring;
    return *mqtt != NULL;
}

void mqtt_close(struct mqtt *mqtt)
{
    if (mqtt)
        end_session(mqtt, "stopped");
    free(mqtt);
}
