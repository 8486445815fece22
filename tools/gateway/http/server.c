/* The HTTP port: opening it, moving it after a reload, and the limits on requests. */
#include "tools/gateway/http/server.h"

#include "tools/gateway/http/routes.h"
#include "tools/gateway/shared/background.h"
#include "tools/gateway/shared/system.h"

#include <event2/http.h>
#include <event2/listener.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { HEADERS_MOST = 8192, BODY_MOST = 1024, UNSENT_MOST = 16 << 20 };

struct server {
    const struct monitoring *monitoring;
    struct http_connections connections;
    struct evhttp *http;
    struct evhttp_bound_socket *port;
    struct endpoint asked;
    struct endpoint bound;
    uint64_t rig; /* The one whose setting has been followed. */
    bool serves_first_rig;
    struct background *lookup;
};

struct lookup {
    sensorhal_status status;
    sensorhal_error error;
    struct endpoint endpoint;
    char address[];
};

static void on_request(struct evhttp_request *request, void *user)
{
    struct server *const server = user;
    struct bufferevent *const stream =
        evhttp_connection_get_bufferevent(evhttp_request_get_connection(request));

    if (!http_connections_admit_request(&server->connections, stream))
        routes_refuse(request, HTTP_FORBIDDEN, "not listed under \"allow\" in the rig file");
    else if (http_connections_unsent(&server->connections) > UNSENT_MOST)
        routes_refuse(request, HTTP_SERVUNAVAIL, "too many answers are waiting for slow clients");
    else
        routes_answer(request, server->monitoring);
}

/* Out of descriptors, the loop would spin. The next snapshot opens the port again. */
static void on_accept_error(struct evconnlistener *listener, void *unused)
{
    (void)unused;
    evconnlistener_disable(listener);
}

static void close_port(struct server *server)
{
    if (server->port)
        evhttp_del_accept_socket(server->http, server->port);
    server->port = NULL;
}

/* Closes the present port only once the new one is there. */
static sensorhal_status open_port(struct server *server, const struct endpoint *endpoint,
                                  sensorhal_error *error)
{
    struct endpoint bound;
    int descriptor;
    const sensorhal_status status = endpoint_listen(endpoint, &descriptor, &bound, error);

    if (status != SENSORHAL_OK)
        return status;

    struct evhttp_bound_socket *const port =
        evhttp_accept_socket_with_handle(server->http, descriptor);
    if (!port) {
        gateway_lacks(error, "an event for the HTTP port");
        close(descriptor);
        return SENSORHAL_E_SYSTEM;
    }
    evconnlistener_set_error_cb(evhttp_bound_socket_get_listener(port), on_accept_error);
    close_port(server);
    server->port = port;
    server->bound = bound;
    return SENSORHAL_OK;
}

static sensorhal_status move_port(struct server *server, const struct endpoint *endpoint,
                                  sensorhal_error *error)
{
    const struct endpoint before = server->bound;
    struct endpoint_name from;
    struct endpoint_name to;
    sensorhal_error ignored;

    /* On the same port, such as from 127.0.0.1 to 0.0.0.0, the old socket is in the way. */
    endpoint_get_name(&before, &from);
    endpoint_get_name(endpoint, &to);
    const bool in_the_way = server->port && from.port == to.port;
    if (in_the_way)
        close_port(server);

    const sensorhal_status status = open_port(server, endpoint, error);
    if (status == SENSORHAL_OK)
        server->asked = *endpoint;
    else if (in_the_way)
        open_port(server, &before, &ignored);
    return status;
}

sensorhal_status server_listen(struct server *server, const char *address,
                               struct endpoint_name *name, sensorhal_error *error)
{
    struct endpoint endpoint;
    sensorhal_error cause;
    sensorhal_status status = endpoint_resolve(address, &endpoint, &cause);

    if (status == SENSORHAL_OK)
        status = move_port(server, &endpoint, &cause);
    if (status != SENSORHAL_OK)
        return gateway_fail(error, status, "http: %s", cause.message);
    endpoint_get_name(&server->bound, name);
    server->serves_first_rig = true;
    return SENSORHAL_OK;
}

static void look_up(void *job, const atomic_bool *dropped)
{
    struct lookup *const lookup = job;

    (void)dropped;
    lookup->status = endpoint_resolve(lookup->address, &lookup->endpoint, &lookup->error);
}

static void begin_move(struct server *server, const char *address)
{
    const size_t size = strlen(address) + 1;
    struct lookup *const lookup = malloc(sizeof *lookup + size);

    if (lookup) {
        memcpy(lookup->address, address, size);
        server->lookup = background_start(look_up, free, lookup);
    }
    if (!server->lookup)
        server->rig = 0; /* The next snapshot tries again. */
}

static void end_move(struct server *server, struct lookup *lookup)
{
    struct log *const log = server->monitoring->log;
    struct endpoint_name name;

    if (lookup->status == SENSORHAL_OK) {
        if (server->port && endpoint_equals(&lookup->endpoint, &server->asked))
            return;
        lookup->status = move_port(server, &lookup->endpoint, &lookup->error);
    }
    endpoint_get_name(&server->bound, &name);
    if (lookup->status == SENSORHAL_OK)
        log_always(log, "http: listening on %s", name.text);
    else if (server->port)
        log_always(log, "http: staying on %s: %s", name.text, lookup->error.message);
    else
        log_always(log, "http: off until the next reload: %s", lookup->error.message);
}

static void follow_reload(struct server *server, const char *address)
{
    background_drop(server->lookup);
    server->lookup = NULL;
    if (address) {
        begin_move(server, address);
    } else if (server->port) {
        close_port(server);
        http_connections_dismiss_all(&server->connections);
        log_always(server->monitoring->log, "http: off");
    }
}

void server_follow(struct server *server)
{
    const struct snapshot *const snapshot = server->monitoring->snapshot;
    struct lookup *const lookup = server->lookup ? background_result(server->lookup) : NULL;

    if (server->rig != snapshot->rig) {
        server->rig = snapshot->rig;
        if (snapshot->rig != SNAPSHOT_FIRST_RIG || !server->serves_first_rig)
            follow_reload(server, snapshot->settings.text[SETTING_HTTP]);
    } else if (lookup) {
        end_move(server, lookup);
        background_drop(server->lookup);
        server->lookup = NULL;
    }
    if (server->port)
        evconnlistener_enable(evhttp_bound_socket_get_listener(server->port));
    http_connections_review(&server->connections);
}

struct server *server_open(const struct monitoring *monitoring, http_connection_allowed_fn allowed,
                           void *user)
{
    struct server *const server = calloc(1, sizeof *server);

    if (!server)
        return NULL;
    server->monitoring = monitoring;
    server->http = evhttp_new(monitoring->base);
    if (!server->http || !http_connections_open(&server->connections, monitoring->base,
                                                monitoring->log, allowed, user)) {
        server_close(server);
        return NULL;
    }
    evhttp_set_bevcb(server->http, http_connections_receive, &server->connections);
    evhttp_set_gencb(server->http, on_request, server);
    evhttp_set_max_headers_size(server->http, HEADERS_MOST);
    evhttp_set_max_body_size(server->http, BODY_MOST);
    /* The others get as far as the routes so that they are told what is allowed. */
    evhttp_set_allowed_methods(server->http, EVHTTP_REQ_GET | EVHTTP_REQ_HEAD | EVHTTP_REQ_POST |
                                                 EVHTTP_REQ_PUT | EVHTTP_REQ_DELETE |
                                                 EVHTTP_REQ_PATCH | EVHTTP_REQ_OPTIONS);
    return server;
}

void server_close(struct server *server)
{
    if (!server)
        return;
    background_drop(server->lookup);
    http_connections_close(&server->connections);
    if (server->http)
        evhttp_free(server->http);
    free(server);
}
