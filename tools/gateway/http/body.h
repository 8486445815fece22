/* An answer's body, written piece by piece and checked once at the end. */
#ifndef TOOLS_GATEWAY_HTTP_BODY_H
#define TOOLS_GATEWAY_HTTP_BODY_H

#include "tools/gateway/shared/monitoring.h"

#include <jansson.h>

struct body {
    struct evbuffer *buffer;
    bool failed;
};

/* What a request asks to see. */
struct view {
    const struct monitoring *monitoring;
    const bool *chosen; /* For each of the snapshot's devices. NULL: all. */
};

void body_add(struct body *body, const char *text);
void body_printf(struct body *body, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Adds and releases a value. NULL counts as a failure. */
void body_add_json(struct body *body, json_t *value);

#endif
