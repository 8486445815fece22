/* The JSON under /api/. */
#ifndef TOOLS_GATEWAY_HTTP_API_H
#define TOOLS_GATEWAY_HTTP_API_H

#include "tools/gateway/http/body.h"

void api_write_index(struct body *body, const struct view *view);
void api_write_status(struct body *body, const struct view *view);
void api_write_points(struct body *body, const struct view *view);
void api_write_tables(struct body *body, const struct view *view);
void api_write_trends(struct body *body, const struct view *view);

#endif
