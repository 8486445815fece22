/* Turning libevent's own error pages into plain text, like all our other refusals. */
#ifndef TOOLS_GATEWAY_HTTP_PLAIN_ERRORS_H
#define TOOLS_GATEWAY_HTTP_PLAIN_ERRORS_H

#include <event2/bufferevent.h>

/* Holds for as long as the stream lasts. Without the memory for it, they stay as they are. */
void plain_errors_install(struct bufferevent *stream);

#endif
