/* One try at a connection to the broker: the files, the name, TCP, TLS and the login. */
#include "tools/gateway/mqtt/login.h"

#include "tools/common/clock.h"
#include "tools/common/text.h"
#include "tools/gateway/mqtt/credentials.h"
#include "tools/gateway/mqtt/messages.h"
#include "tools/gateway/shared/system.h"

#include <errno.h>
#include <netdb.h>
#include <poll.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { KEEPALIVE_S = 20, LOGIN_LIMIT_MS = 10000, WRITE_RETRY_MS = 50, SEND_BUFFER_SIZE = 65536 };

#define FAIL(login, ...) (gateway_fail(&(login)->error, SENSORHAL_E_PORT, __VA_ARGS__), false)

const char *login_explain(int code)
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
static bool succeeded(struct login *login, int code)
{
    return code == MOSQ_ERR_SUCCESS ||
           FAIL(login, "%s", *login->complaint ? login->complaint : login_explain(code));
}

/* A broker hangs up without a word on a client that it does not understand or trust. */
static bool broke_off(struct login *login, int code)
{
    if (*login->complaint)
        return succeeded(login, code);
    return FAIL(login, "the login broke off (%s); check the port, \"tls\" and \"cert_file\"",
                login_explain(code));
}

static void on_log(struct mosquitto *client, void *user, int level, const char *text)
{
    struct login *const login = user;

    (void)client;
    if (level == MOSQ_LOG_ERR && !*login->complaint)
        copy_text(login->complaint, sizeof login->complaint, text);
}

static void on_answer(struct mosquitto *client, void *user, int code)
{
    struct login *const login = user;

    (void)client;
    login->answer = code;
}

/* Without a client_id the topic serves, since that has to be unique anyway. */
static bool make_client(struct login *login)
{
    char *const *const setting = login->settings.text;
    char *const id =
        strdup(setting[setting[SETTING_CLIENT_ID] ? SETTING_CLIENT_ID : SETTING_TOPIC]);

    for (char *at = id; at && *at && !setting[SETTING_CLIENT_ID]; at++) {
        if (*at == '/')
            *at = '.';
    }
    login->client = id ? mosquitto_new(id, true, login) : NULL;
    free(id);
    if (!login->client)
        return FAIL(login, "cannot make a client: %s", strerror(errno));
    mosquitto_log_callback_set(login->client, on_log);
    mosquitto_connect_callback_set(login->client, on_answer);
    return true;
}

static bool leave_will(struct login *login)
{
    struct message will;
    const int code =
        message_of_absence(&will, login->settings.text[SETTING_TOPIC], "connection lost")
            ? mosquitto_will_set(login->client, will.topic, (int)will.size, will.payload, 1, true)
            : MOSQ_ERR_NOMEM;

    return succeeded(login, code);
}

static bool use_credentials(struct login *login)
{
    const char *const path = login->settings.text[SETTING_CREDENTIALS];
    struct credentials credentials;

    if (!path)
        return true;

    const bool used = credentials_read(path, &credentials, &login->error) == SENSORHAL_OK &&
                      succeeded(login, mosquitto_username_pw_set(login->client, credentials.user,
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

static bool use_tls(struct login *login)
{
    char *const *const setting = login->settings.text;
    const char *const authorities = setting[SETTING_CA_FILE];

    if (strcmp(setting[SETTING_TLS], "on") != 0)
        return true;
    for (enum setting file = SETTING_CA_FILE; file <= SETTING_KEY_FILE; file++) {
        if (setting[file] && access(setting[file], R_OK) != 0)
            return FAIL(login, "cannot read %s: %s", setting[file], strerror(errno));
    }
    if (!authorities &&
        !succeeded(login, mosquitto_int_option(login->client, MOSQ_OPT_TLS_USE_OS_CERTS, 1)))
        return false;
    /* The call insists on a file or a folder, even with the system's certificates. */
    return succeeded(login, mosquitto_tls_set(login->client, authorities,
                                              authorities ? NULL : "/etc/ssl/certs",
                                              setting[SETTING_CERT_FILE], setting[SETTING_KEY_FILE],
                                              give_no_passphrase));
}

/* Connecting goes on into the handshake and the login, for as long as the broker keeps up. */
static bool failed_after_connecting(int code)
{
    return code == MOSQ_ERR_TLS || code == MOSQ_ERR_CONN_LOST ||
           (code == MOSQ_ERR_ERRNO && (errno == EPROTO || errno == ECONNRESET || errno == EPIPE));
}

static bool reach(struct login *login)
{
    char host[NI_MAXHOST];
    const char *const port = endpoint_split(login->settings.text[SETTING_BROKER], host);

    if (!port)
        return FAIL(login, "that is not an address");

    const int code =
        mosquitto_connect(login->client, host, (int)strtol(port, NULL, 10), KEEPALIVE_S);
    if (code != MOSQ_ERR_SUCCESS)
        return failed_after_connecting(code) ? broke_off(login, code) : succeeded(login, code);

    /* What waits in the kernel grows old, while what is not yet published is replaced. */
    const int socket = mosquitto_socket(login->client);
    setsockopt(socket, SOL_SOCKET, SO_SNDBUF, &(int){SEND_BUFFER_SIZE}, sizeof(int));
    return true;
}

/*
 * mosquitto_loop() would do, but its select() cannot take a descriptor above 1023. From version
 * 2.0.15 the library wants to write even while a TLS handshake waits for the broker, so waiting for
 * room in the socket would spin. Writing is tried at intervals instead.
 */
static bool log_in(struct login *login, const atomic_bool *dropped)
{
    const int64_t deadline_ms = steady_ms() + LOGIN_LIMIT_MS;

    for (;;) {
        struct pollfd socket = {.fd = mosquitto_socket(login->client),
                                .events = POLLIN | POLLRDHUP};

        if (atomic_load(dropped) || steady_ms() >= deadline_ms)
            return FAIL(login, "no answer in %d s", LOGIN_LIMIT_MS / 1000);
        poll(&socket, 1, WRITE_RETRY_MS);

        int code = mosquitto_loop_read(login->client, 1);
        if (login->answer > 0)
            return FAIL(login, "%s", mosquitto_connack_string(login->answer));
        if (code == MOSQ_ERR_SUCCESS && (socket.revents & (POLLRDHUP | POLLHUP | POLLERR)))
            code = MOSQ_ERR_CONN_LOST;
        if (code == MOSQ_ERR_SUCCESS)
            code = mosquitto_loop_write(login->client, 1);
        if (code != MOSQ_ERR_SUCCESS)
            return broke_off(login, code);
        if (login->answer == 0)
            return true;
    }
}

static void start_library(void)
{
    mosquitto_lib_init();
}

static void run(void *job, const atomic_bool *dropped)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    struct login *const login = job;

    pthread_once(&once, start_library);
    if (make_client(login) && leave_will(login) && use_credentials(login) && use_tls(login) &&
        reach(login) && log_in(login, dropped)) {
        mosquitto_log_callback_set(login->client, NULL);
        mosquitto_connect_callback_set(login->client, NULL);
    } else {
        mosquitto_destroy(login->client);
        login->client = NULL;
    }
}

static void discard(void *job)
{
    struct login *const login = job;

    /* A connection that came too late must not set off its will. */
    if (login->client)
        mosquitto_disconnect(login->client);
    mosquitto_destroy(login->client);
    settings_clear(&login->settings);
    free(login);
}

struct background *login_start(const struct settings *settings)
{
    struct login *const login = calloc(1, sizeof *login);

    if (!login)
        return NULL;
    login->answer = -1;
    if (settings_copy(&login->settings, settings))
        return background_start(run, discard, login);
    discard(login);
    return NULL;
}
