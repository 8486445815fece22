/* What each path is answered with. */
#ifndef TOOLS_GATEWAY_HTTP_ROUTES_H
#define TOOLS_GATEWAY_HTTP_ROUTES_H

#include "tools/gateway/shared/monitoring.h"

#include <event2/http.h>

#ifndef HTTP_FORBIDDEN
#define HTTP_FORBIDDEN 403
#endif

void routes_answer(struct evhttp_request *request, const struct monitoring *monitoring);

/* Answers with an error status and one line that says why. */
void routes_refuse(struct evhttp_request *request, int status, const char *reason);

#endif
