/* What each path is answered with. */
#include "tools/gateway/http/routes.h"

#include "tools/common/count.h"
#include "tools/gateway/http/api.h"
#include "tools/gateway/http/metrics.h"
#include "tools/gateway/http/page.h"
#include "tools/gateway/shared/system.h"

#include <event2/buffer.h>
#include <event2/keyvalq_struct.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>

#define TEXT "text/plain; charset=utf-8"
#define JSON "application/json"
#define METRICS "text/plain; version=0.0.4; charset=utf-8"

enum { STALL_LIMIT_MS = 30000 };

static void write_health(struct body *body, const struct view *view)
{
    const struct snapshot *const snapshot = view->monitoring->snapshot;

    body_printf(body, "ok: %zu of %zu devices online\n", snapshot_devices_online(snapshot),
                snapshot->device_count);
}

static const struct route {
    const char *path;
    const char *type;
    void (*write)(struct body *body, const struct view *view);
    bool takes_devices;
} routes[] = {
    {"/api/", JSON, .write = api_write_index},
    {"/api/status", JSON, .write = api_write_status},
    {"/api/points", JSON, api_write_points, .takes_devices = true},
    {"/api/trends", JSON, api_write_trends, .takes_devices = true},
    {"/api/tables", JSON, .write = api_write_tables},
    {"/healthz", TEXT, .write = write_health},
    {"/metrics", METRICS, .write = metrics_write},
};

/* Sends what is in the request's output buffer. */
static void reply(struct evhttp_request *request, int status, const char *type)
{
    struct evkeyvalq *const headers = evhttp_request_get_output_headers(request);
    struct evbuffer *const buffer = evhttp_request_get_output_buffer(request);
    char length[24];

    snprintf(length, sizeof length, "%zu", evbuffer_get_length(buffer));
    evhttp_add_header(headers, "Content-Length", length);
    evhttp_add_header(headers, "Content-Type", type);
    evhttp_add_header(headers, "Cache-Control", "no-store");
    evhttp_add_header(headers, "X-Content-Type-Options", "nosniff");
    evhttp_add_header(headers, "Content-Security-Policy", "default-src 'self'; base-uri 'none'");
    /* libevent 2.1 would send the body. */
    if (evhttp_request_get_command(request) == EVHTTP_REQ_HEAD)
        evbuffer_drain(buffer, evbuffer_get_length(buffer));
    evhttp_send_reply(request, status, NULL, NULL);
}

void routes_refuse(struct evhttp_request *request, int status, const char *reason)
{
    struct evbuffer *const buffer = evhttp_request_get_output_buffer(request);

    evbuffer_drain(buffer, evbuffer_get_length(buffer));
    evbuffer_add_printf(buffer, "%s\n", reason);
    reply(request, status, TEXT);
}

static bool choose_device(const struct snapshot *snapshot, const char *name, bool *chosen)
{
    for (size_t i = 0; i < snapshot->device_count; i++) {
        if (evutil_ascii_strcasecmp(snapshot->devices[i]->name, name) == 0) {
            chosen[i] = true;
            return true;
        }
    }
    return false;
}

/* Marks the devices that "device=NAME&device=NAME" names. Returns an HTTP status. */
static int choose_devices(const struct snapshot *snapshot, const char *query, bool *chosen)
{
    struct evkeyvalq fields;
    int status = evhttp_parse_query_str(query, &fields) == 0 ? HTTP_OK : HTTP_BADREQUEST;

    for (const struct evkeyval *field = TAILQ_FIRST(&fields); field && status == HTTP_OK;
         field = TAILQ_NEXT(field, next)) {
        if (strcmp(field->key, "device") != 0)
            status = HTTP_BADREQUEST;
        else if (!choose_device(snapshot, field->value, chosen))
            status = HTTP_NOTFOUND;
    }
    evhttp_clear_headers(&fields);
    return status;
}

static void follow_route(struct evhttp_request *request, const struct route *route,
                         const struct monitoring *monitoring)
{
    const char *const query = evhttp_uri_get_query(evhttp_request_get_evhttp_uri(request));
    struct body body = {.buffer = evhttp_request_get_output_buffer(request)};
    bool *chosen = NULL;
    int status = HTTP_OK;

    if (route->takes_devices && query && *query) {
        chosen = calloc(monitoring->snapshot->device_count + 1, sizeof *chosen);
        status = chosen ? choose_devices(monitoring->snapshot, query, chosen) : HTTP_INTERNAL;
    }
    if (status == HTTP_OK)
        route->write(&body, &(struct view){monitoring, chosen});
    free(chosen);

    if (status == HTTP_BADREQUEST)
        routes_refuse(request, status, "the only parameter is device=NAME, which may be repeated");
    else if (status == HTTP_NOTFOUND)
        routes_refuse(request, status, "no such device; /api/status lists them");
    else if (status != HTTP_OK || body.failed)
        routes_refuse(request, HTTP_INTERNAL, "out of memory");
    else
        reply(request, HTTP_OK, route->type);
}

/* Returns why the route cannot be served now, or NULL. */
static const char *trouble_with(const struct route *route, const struct snapshot *snapshot)
{
    if (!snapshot)
        return "the gateway is starting";
    if (!snapshot_is_fresh(snapshot))
        return "the gateway's Modbus loop is not running";
    if (route->write == write_health && snapshot->stall_ms > STALL_LIMIT_MS)
        return "a line's thread is stuck";
    return NULL;
}

static const struct route *find_route(const char *path)
{
    for (size_t i = 0; i < COUNT_OF(routes); i++) {
        if (strcmp(routes[i].path, path) == 0)
            return &routes[i];
    }
    return NULL;
}

void routes_answer(struct evhttp_request *request, const struct monitoring *monitoring)
{
    const char *const path = evhttp_uri_get_path(evhttp_request_get_evhttp_uri(request));
    const struct page_file *const file = path ? page_find(path) : NULL;
    const struct route *const route = path ? find_route(path) : NULL;
    const char *const trouble = route ? trouble_with(route, monitoring->snapshot) : NULL;

    if (!(evhttp_request_get_command(request) & (EVHTTP_REQ_GET | EVHTTP_REQ_HEAD))) {
        evhttp_add_header(evhttp_request_get_output_headers(request), "Allow", "GET, HEAD");
        routes_refuse(request, HTTP_BADMETHOD, "everything here is read-only");
    } else if (file) {
        evbuffer_add_reference(evhttp_request_get_output_buffer(request), file->bytes, file->size,
                               NULL, NULL);
        reply(request, HTTP_OK, file->type);
    } else if (!route) {
        routes_refuse(request, HTTP_NOTFOUND, "no such path; try /, /api/, /metrics or /healthz");
    } else if (trouble) {
        routes_refuse(request, HTTP_SERVUNAVAIL, trouble);
    } else {
        follow_route(request, route, monitoring);
    }
}
