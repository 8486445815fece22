/* /metrics, in Prometheus's text format. */
#ifndef TOOLS_GATEWAY_HTTP_METRICS_H
#define TOOLS_GATEWAY_HTTP_METRICS_H

#include "tools/gateway/http/body.h"

void metrics_write(struct body *body, const struct view *view);

#endif
