/* An answer's body. */
#include "tools/gateway/http/body.h"

#include "tools/gateway/shared/encode.h"

#include <event2/buffer.h>
#include <string.h>

void body_add(struct body *body, const char *text)
{
    body->failed |= evbuffer_add(body->buffer, text, strlen(text)) != 0;
}

void body_printf(struct body *body, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    body->failed |= evbuffer_add_vprintf(body->buffer, format, arguments) < 0;
    va_end(arguments);
}

static int add_bytes(const char *bytes, size_t size, void *buffer)
{
    return evbuffer_add(buffer, bytes, size);
}

void body_add_json(struct body *body, json_t *value)
{
    body->failed |=
        !value || json_dump_callback(value, add_bytes, body->buffer, TO_JSON_FLAGS) != 0;
    json_decref(value);
}
