/* One try at a connection to the broker: the files, the name, TCP, TLS and the login. */
#include "tools/gateway/mqtt/login.h"

#include "tools/gateway/mqtt/credentials.h"
#include "tools/gateway/mqtt/messages.h"
#include "tools/gateway/shared/system.h"

#include <errno.h>
#include <netdb.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { KEEPALIVE_S = 20, LOGIN_LIMIT_MS = 10000, SEND_BUFFER_SIZE = 65536 };

#define FAIL(dial, ...) (gateway_fail(&(dial)->error, SENSORHAL_E_PORT, __VA_ARGS__), false)

const char *dial_explain(int code)
{
    switch (code) {
    case MOSQ_ERR_ERRNO:
        return strerror(errno);
    case MOSQ_ERR_EAI:
        return "its name cannot be looked up";
    case MOSQ_ERR_KEEPALIVE:
        return "it has stopped answering";
    case MOSQ_ERR_CONN_LOST:
    case MOSQ_ERR_NO_CONN:
        return "the connection was closed";
    default:
        return mosquitto_strerror(code);
    }
}

/* What the library logs of a TLS failure says more than its code. */
static bool succeeded(struct dial *dial, int code)
{
    return code == MOSQ_ERR_SUCCESS ||
           FAIL(dial, "%s", *dial->complaint ? dial->complaint : dial_explain(code));
}

static void on_log(struct mosquitto *client, void *user, int level, const char *text)
{
    struct dial *const dial = user;

    (void)client;
    if (level == MOSQ_LOG_ERR && !*dial->complaint)
        copy_text(dial->complaint, sizeof dial->complaint, text);
}

static void on_answer(struct mosquitto *client, void *user, int code)
{
    struct dial *const dial = user;

    (void)client;
    dial->answer = code;
}

/* Without a client_id the topic serves, since that has to be unique anyway. */
static bool make_client(struct dial *dial)
{
    char *const *const setting = dial->settings.text;
    char *const id =
        strdup(setting[setting[SETTING_CLIENT_ID] ? SETTING_CLIENT_ID : SETTING_TOPIC]);

    for (char *at = id; at && *at && !setting[SETTING_CLIENT_ID]; at++) {
        if (*at == '/')
            *at = '.';
    }
    dial->client = id ? mosquitto_new(id, true, dial) : NULL;
    free(id);
    if (!dial->client)
        return FAIL(dial, "cannot make a client: %s", strerror(errno));
    mosquitto_log_callback_set(dial->client, on_log);
    mosquitto_connect_callback_set(dial->client, on_answer);
    return true;
}

static bool leave_will(struct dial *dial)
{
    struct message will;
    const int code =
        message_of_absence(&will, dial->settings.text[SETTING_TOPIC], "connection lost")
            ? mosquitto_will_set(dial->client, will.topic, (int)will.size, will.payload, 1, true)
            : MOSQ_ERR_NOMEM;

    return succeeded(dial, code);
}

static bool use_credentials(struct dial *dial)
{
    const char *const path = dial->settings.text[SETTING_CREDENTIALS];
    struct credentials credentials;

    if (!path)
        return true;

    const bool used = credentials_read(path, &credentials, &dial->error) == SENSORHAL_OK &&
                      succeeded(dial, mosquitto_username_pw_set(dial->client, credentials.user,
                                                                credentials.password));
    explicit_bzero(&credentials, sizeof credentials);
    return used;
}

/* OpenSSL would otherwise ask at the terminal. */
static int give_no_passphrase(char *passphrase, int size, int is_new, void *user)
{
    (void)is_new;
    (void)user;
    memset(passphrase, 0, (size_t)size);
    return 0;
}

static bool use_tls(struct dial *dial)
{
    char *const *const setting = dial->settings.text;
    const char *const authorities = setting[SETTING_CA_FILE];

    if (strcmp(setting[SETTING_TLS], "on") != 0)
        return true;
    for (enum setting file = SETTING_CA_FILE; file <= SETTING_KEY_FILE; file++) {
        if (setting[file] && access(setting[file], R_OK) != 0)
            return FAIL(dial, "cannot read %s: %s", setting[file], strerror(errno));
    }
    if (!authorities &&
        !succeeded(dial, mosquitto_int_option(dial->client, MOSQ_OPT_TLS_USE_OS_CERTS, 1)))
        return false;
    /* The call insists on a file or a folder, even with the system's certificates. */
    return succeeded(dial, mosquitto_tls_set(dial->client, authorities,
                                             authorities ? NULL : "/etc/ssl/certs",
                                             setting[SETTING_CERT_FILE], setting[SETTING_KEY_FILE],
                                             give_no_passphrase));
}

static bool reach(struct dial *dial)
{
    char host[NI_MAXHOST];
    const char *const port = endpoint_split(dial->settings.text[SETTING_BROKER], host);

    if (!port)
        return FAIL(dial, "that is not an address");
    if (!succeeded(dial,
                   mosquitto_connect(dial->client, host, (int)strtol(port, NULL, 10), KEEPALIVE_S)))
        return false;

    /* What waits in the kernel grows old, while what is not yet published is replaced. */
    const int socket = mosquitto_socket(dial->client);
    setsockopt(socket, SOL_SOCKET, SO_SNDBUF, &(int){SEND_BUFFER_SIZE}, sizeof(int));
    return true;
}

/* mosquitto_loop() would do, but its select() cannot take a descriptor above 1023. */
static bool log_in(struct dial *dial)
{
    const int64_t deadline_ms = steady_ms() + LOGIN_LIMIT_MS;

    for (;;) {
        struct pollfd socket = {.fd = mosquitto_socket(dial->client), .events = POLLIN | POLLRDHUP};
        const int64_t left_ms = deadline_ms - steady_ms();

        if (mosquitto_want_write(dial->client))
            socket.events |= POLLOUT;
        if (left_ms <= 0 || poll(&socket, 1, (int)left_ms) == 0)
            return FAIL(dial, "no answer in %d s", LOGIN_LIMIT_MS / 1000);

        int code = mosquitto_loop_read(dial->client, 1);
        if (dial->answer > 0)
            return FAIL(dial, "%s", mosquitto_connack_string(dial->answer));
        if (code == MOSQ_ERR_SUCCESS && (socket.revents & (POLLRDHUP | POLLHUP | POLLERR)))
            code = MOSQ_ERR_CONN_LOST;
        if (code == MOSQ_ERR_SUCCESS)
            code = mosquitto_loop_write(dial->client, 1);
        if (code != MOSQ_ERR_SUCCESS && !*dial->complaint)
            return FAIL(dial, "the login broke off (%s); check the port, \"tls\" and \"cert_file\"",
                        dial_explain(code));
        if (code != MOSQ_ERR_SUCCESS || dial->answer == 0)
            return succeeded(dial, code);
    }
}

static void start_library(void)
{
    mosquitto_lib_init();
}

static void run(void *job)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    struct dial *const dial = job;

    pthread_once(&once, start_library);
    if (make_client(dial) && leave_will(dial) && use_credentials(dial) && use_tls(dial) &&
        reach(dial) && log_in(dial)) {
        mosquitto_log_callback_set(dial->client, NULL);
        mosquitto_connect_callback_set(dial->client, NULL);
    } else {
        mosquitto_destroy(dial->client);
        dial->client = NULL;
    }
}

static void discard(void *job)
{
    struct dial *const dial = job;

    /* A connection that came too late must not set off its will. */
    if (dial->client)
        mosquitto_disconnect(dial->client);
    mosquitto_destroy(dial->client);
    settings_clear(&dial->settings);
    free(dial);
}

struct errand *dial_start(const struct settings *settings)
{
    struct dial *const dial = calloc(1, sizeof *dial);

    if (!dial)
        return NULL;
    dial->answer = -1;
    if (settings_copy(&dial->settings, settings))
        return errand_start(run, discard, dial);
    discard(dial);
    return NULL;
}
