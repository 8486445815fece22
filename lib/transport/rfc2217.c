/* "rfc2217://": a serial server in telnet mode, which takes the line's settings from us. */
#include "lib/base/clock.h"
#include "lib/base/text.h"
#include "lib/transport/parting.h"
#include "lib/transport/port.h"
#include "lib/transport/stream.h"
#include "lib/transport/tcp.h"
#include "lib/transport/telnet.h"

#include <stdlib.h>
#include <string.h>

enum { USUAL_PORT = 2217, PART_SIZE = 1024 };
enum { OPTION_BINARY = 0, OPTION_NO_GO_AHEAD = 3, OPTION_COM_PORT = 44 };

enum setting { SET_BAUDRATE = 1, SET_DATASIZE, SET_PARITY, SET_STOPSIZE, SET_CONTROL };
enum { FROM_SERVER = 100, PARITY_NONE = 1, NO_FLOW_CONTROL = 1 };

/* Whether one side uses an option. Only a change is answered, so that no loop can arise. */
enum stance { STANCE_OFF, STANCE_ASKED, STANCE_ON };

struct server {
    struct telnet telnet;
    enum stance ours[UINT8_MAX + 1];
    enum stance theirs[UINT8_MAX + 1];
    bool has_negotiated;
    bool has_told_baud;
    uint32_t told_baud;
    struct parting parting;
    size_t size; /* The line's bytes that have come and are yet to be fetched. */
    uint8_t data[2 * PART_SIZE];
};

static sensorhal_status negotiate(struct port *port, uint8_t option,
                                  const struct deadline *deadline, sensorhal_error *error)
{
    struct server *const server = port->state;
    const enum telnet_command verb = server->telnet.verb;
    const bool about_us = verb == TELNET_DO || verb == TELNET_DONT;
    const bool offered = verb == TELNET_DO || verb == TELNET_WILL;
    const bool on = offered && (option == OPTION_BINARY || option == OPTION_NO_GO_AHEAD ||
                                option == OPTION_COM_PORT);
    enum stance *const stance = about_us ? &server->ours[option] : &server->theirs[option];
    const bool is_news = *stance == (offered ? STANCE_OFF : STANCE_ON);
    const uint8_t yes = about_us ? TELNET_WILL : TELNET_DO;
    const uint8_t no = about_us ? TELNET_WONT : TELNET_DONT;

    server->has_negotiated = true;
    *stance = on ? STANCE_ON : STANCE_OFF;
    if (!is_news)
        return SENSORHAL_OK;
    return tcp_send(port, (const uint8_t[]){TELNET_IAC, on ? yes : no, option}, 3, deadline, error);
}

static void note_setting(struct server *server)
{
    const uint8_t *const bytes = server->telnet.bytes;

    if (server->telnet.size != 6 || bytes[0] != OPTION_COM_PORT ||
        bytes[1] != FROM_SERVER + SET_BAUDRATE)
        return;
    server->told_baud = 0;
    for (size_t i = 2; i < 6; i++)
        server->told_baud = server->told_baud << 8 | bytes[i];
    server->has_told_baud = true;
}

/* Like a UART's buffer, this one loses what it has no room for. */
static void keep_data(struct server *server, uint8_t byte)
{
    parting_hear(&server->parting, &byte, 1);
    if (server->size < sizeof server->data)
        server->data[server->size++] = byte;
}

/* Deals with whatever the server sends next. */
static sensorhal_status listen_to(struct port *port, const struct deadline *deadline,
                                  sensorhal_error *error)
{
    struct server *const server = port->state;
    uint8_t bytes[PART_SIZE];
    size_t size = 0;
    const sensorhal_status status =
        stream_receive(port, bytes, sizeof bytes, &size, deadline, error);

    for (size_t i = 0; i < size; i++) {
        const enum telnet_event event = telnet_decode(&server->telnet, bytes[i]);

        /* If an answer cannot be sent, the rest may say why, and the next read will fail. */
        if (event == TELNET_NEGOTIATION)
            negotiate(port, bytes[i], deadline, NULL);
        else if (event == TELNET_SUBNEGOTIATION)
            note_setting(server);
        else if (event == TELNET_DATA)
            keep_data(server, bytes[i]);
    }
    return status == SENSORHAL_E_PORT ? parting_explain(&server->parting, error) : status;
}

typedef bool awaited_fn(const struct server *server);

static sensorhal_status await(struct port *port, awaited_fn *has_come,
                              const struct deadline *deadline, sensorhal_error *error)
{
    sensorhal_status status = SENSORHAL_OK;

    /* One look after the time is up, in case it was this thread that was late. */
    for (bool late = false; !late && status == SENSORHAL_OK && !has_come(port->state);) {
        late = now_ns() > deadline->at_ns;
        status = listen_to(port, deadline, error);
    }
    return status == SENSORHAL_OK && !has_come(port->state) ? SENSORHAL_E_TIMEOUT : status;
}

static bool has_data(const struct server *server)
{
    return server->size > 0;
}

static bool has_baud(const struct server *server)
{
    return server->has_told_baud;
}

static bool has_decided(const struct server *server)
{
    return server->ours[OPTION_COM_PORT] != STANCE_ASKED;
}

/* A server that has hung up shows that, and its reason, when its answer is awaited. */
static void ask_setting(struct port *port, enum setting setting, const uint8_t *value, size_t size,
                        const struct deadline *deadline)
{
    uint8_t bytes[16] = {TELNET_IAC, TELNET_SB, OPTION_COM_PORT, (uint8_t)setting};
    size_t used = 4 + telnet_escape(value, size, bytes + 4);

    bytes[used++] = TELNET_IAC;
    bytes[used++] = TELNET_SE;
    tcp_send(port, bytes, used, deadline, NULL);
}

static sensorhal_status ask_baud(struct port *port, uint32_t baud, const struct deadline *deadline,
                                 sensorhal_error *error)
{
    struct server *const server = port->state;
    const uint8_t value[] = {(uint8_t)(baud >> 24), (uint8_t)(baud >> 16), (uint8_t)(baud >> 8),
                             (uint8_t)baud};

    server->has_told_baud = false;
    ask_setting(port, SET_BAUDRATE, value, sizeof value, deadline);

    const sensorhal_status status = await(port, has_baud, deadline, error);
    if (status == SENSORHAL_E_TIMEOUT)
        return FAIL(error, SENSORHAL_E_PORT, "the server does not say whether it has set %u baud",
                    (unsigned)baud);
    return status == SENSORHAL_OK ? port_confirm_baud(baud, server->told_baud, error) : status;
}

static sensorhal_status server_set_baud(struct port *port, uint32_t baud,
                                        const struct deadline *deadline, sensorhal_error *error)
{
    const sensorhal_status status = ask_baud(port, baud, deadline, error);

    if (status == SENSORHAL_E_UNSUPPORTED &&
        ask_baud(port, port->baud, deadline, NULL) != SENSORHAL_OK)
        return error_restate(error, SENSORHAL_E_PORT);
    return status;
}

static sensorhal_status agree_on_options(struct port *port, const struct deadline *deadline,
                                         sensorhal_error *error)
{
    static const uint8_t wishes[][3] = {
        {TELNET_IAC, TELNET_WILL, OPTION_BINARY},      {TELNET_IAC, TELNET_DO, OPTION_BINARY},
        {TELNET_IAC, TELNET_WILL, OPTION_NO_GO_AHEAD}, {TELNET_IAC, TELNET_DO, OPTION_NO_GO_AHEAD},
        {TELNET_IAC, TELNET_WILL, OPTION_COM_PORT},
    };
    struct server *const server = port->state;

    for (size_t i = 0; i < COUNT_OF(wishes); i++)
        (wishes[i][1] == TELNET_WILL ? server->ours : server->theirs)[wishes[i][2]] = STANCE_ASKED;
    tcp_send(port, (const uint8_t *)wishes, sizeof wishes, deadline, NULL);

    const sensorhal_status status = await(port, has_decided, deadline, error);
    if (status == SENSORHAL_E_TIMEOUT && !server->has_negotiated)
        return FAIL(error, SENSORHAL_E_PORT,
                    "the server has hung, or does not speak telnet; if it is in raw mode, write "
                    "tcp:// in place of rfc2217://, or set it to RFC 2217");
    if (status != SENSORHAL_OK && status != SENSORHAL_E_TIMEOUT)
        return status;
    if (server->ours[OPTION_BINARY] == STANCE_OFF || server->theirs[OPTION_BINARY] == STANCE_OFF)
        return FAIL(
            error, SENSORHAL_E_PORT,
            "the server refuses telnet's binary mode; set it to raw mode, and write tcp://");
    return SENSORHAL_OK;
}

static sensorhal_status set_up(struct port *port, const struct deadline *deadline,
                               sensorhal_error *error)
{
    const struct server *const server = port->state;
    const sensorhal_status status = agree_on_options(port, deadline, error);

    if (status != SENSORHAL_OK)
        return status;
    if (server->ours[OPTION_COM_PORT] != STANCE_ON) {
        port->fixed_baud = true;
        port->advice = "the server speaks telnet without RFC 2217, so the line runs at the rate "
                       "that is set in the server";
        return SENSORHAL_OK;
    }
    ask_setting(port, SET_DATASIZE, &(const uint8_t){8}, 1, deadline);
    ask_setting(port, SET_PARITY, &(const uint8_t){PARITY_NONE}, 1, deadline);
    ask_setting(port, SET_STOPSIZE, &(const uint8_t){1}, 1, deadline);
    ask_setting(port, SET_CONTROL, &(const uint8_t){NO_FLOW_CONTROL}, 1, deadline);
    return ask_baud(port, port->baud, deadline, error);
}

static void server_close(struct port *port)
{
    free(port->state);
    tcp_close(port);
}

static sensorhal_status server_open(struct port *port, const struct deadline *deadline,
                                    sensorhal_error *error)
{
    struct deadline then = *deadline;
    const int64_t allowed_ns = deadline->at_ns - now_ns();
    sensorhal_status status = tcp_connect(port, USUAL_PORT, deadline, error);

    if (status != SENSORHAL_OK)
        return status;
    then.at_ns = now_ns() + allowed_ns;
    port->state = calloc(1, sizeof(struct server));
    status = port->state ? set_up(port, &then, error) : FAIL_MEMORY(error);
    if (status != SENSORHAL_OK)
        server_close(port);
    if (status == SENSORHAL_E_CANCELLED)
        return FAIL(error, status, "cancelled");
    return status == SENSORHAL_E_UNSUPPORTED ? error_restate(error, SENSORHAL_E_PORT) : status;
}

static sensorhal_status server_send(struct port *port, const uint8_t *bytes, size_t size,
                                    const struct deadline *deadline, sensorhal_error *error)
{
    sensorhal_status status = SENSORHAL_OK;

    for (size_t at = 0; at < size && status == SENSORHAL_OK; at += PART_SIZE) {
        uint8_t escaped[2 * PART_SIZE];
        const size_t part = size - at < PART_SIZE ? size - at : PART_SIZE;

        status = tcp_send(port, escaped, telnet_escape(bytes + at, part, escaped), deadline, error);
    }
    return status;
}

static sensorhal_status server_receive(struct port *port, uint8_t *bytes, size_t capacity,
                                       size_t *size, const struct deadline *deadline,
                                       sensorhal_error *error)
{
    struct server *const server = port->state;
    const sensorhal_status status = await(port, has_data, deadline, error);

    if (status != SENSORHAL_OK)
        return status;
    *size = server->size < capacity ? server->size : capacity;
    server->size -= *size;
    memcpy(bytes, server->data, *size);
    memmove(server->data, server->data + *size, server->size);
    return SENSORHAL_OK;
}

const struct transport rfc2217_transport = {
    .prefix = "rfc2217://",
    .example = "rfc2217://HOST:2217",
    .may_stall = true,
    .check = tcp_check,
    .usual_number = USUAL_PORT,
    .open = server_open,
    .close = server_close,
    .set_baud = server_set_baud,
    .send = server_send,
    .receive = server_receive,
    .retract = tcp_retract,
};
