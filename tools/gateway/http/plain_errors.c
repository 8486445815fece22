/*
 * Turning libevent's own error pages into plain text, like all our other refusals. It answers a
 * request that it cannot read by itself, and has no hook for that before version 2.2. But such an
 * answer lies whole in the stream's buffer before any of it is sent.
 */
#include "tools/gateway/http/plain_errors.h"

#include "tools/common/count.h"

#include <event2/buffer.h>
#include <event2/http.h>
#include <stdlib.h>
#include <string.h>

#define PAGE_START "\r\n\r\n<HTML><HEAD>\n<TITLE>"
#define PAGE_END "</BODY></HTML>\n"

enum { ANSWER_MOST = 1024 };

static const struct refusal {
    int status;
    const char *phrase;
    const char *reason;
} refusals[] = {
    {HTTP_BADREQUEST, "Bad Request", "the request is malformed, or its headers are too long"},
    {HTTP_ENTITYTOOLARGE, "Content Too Large", "the request is too long"},
    {HTTP_EXPECTATIONFAILED, "Expectation Failed", "the \"Expect\" header cannot be met"},
    {HTTP_NOTIMPLEMENTED, "Not Implemented", "only GET and HEAD are answered"},
};

/* Returns what the buffer holds if that is one of libevent's pages, or else NULL. */
static const struct refusal *find_refusal(struct evbuffer *output)
{
    const size_t size = evbuffer_get_length(output);
    const char *const answer = size > strlen(PAGE_END) && size < ANSWER_MOST
                                   ? (const char *)evbuffer_pullup(output, -1)
                                   : NULL;

    if (!answer || memcmp(answer + size - strlen(PAGE_END), PAGE_END, strlen(PAGE_END)) != 0)
        return NULL;

    const char *const page = memmem(answer, size, PAGE_START, strlen(PAGE_START));
    const long status = page ? strtol(page + strlen(PAGE_START), NULL, 10) : 0;
    for (size_t i = 0; i < COUNT_OF(refusals); i++) {
        if (refusals[i].status == status)
            return &refusals[i];
    }
    return NULL;
}

static void on_output(struct evbuffer *output, const struct evbuffer_cb_info *change, void *unused)
{
    const struct refusal *const refusal = change->n_added > 0 ? find_refusal(output) : NULL;

    (void)unused;
    if (!refusal)
        return;
    /* A stream keeps the front of its output to itself. */
    evbuffer_unfreeze(output, 1);
    evbuffer_drain(output, evbuffer_get_length(output));
    evbuffer_freeze(output, 1);
    evbuffer_add_printf(output,
                        "HTTP/1.1 %d %s\r\nContent-Type: text/plain; charset=utf-8\r\n"
                        "Content-Length: %zu\r\nConnection: close\r\n\r\n%s\n",
                        refusal->status, refusal->phrase, strlen(refusal->reason) + 1,
                        refusal->reason);
}

void plain_errors_install(struct bufferevent *stream)
{
    evbuffer_add_cb(bufferevent_get_output(stream), on_output, NULL);
}
