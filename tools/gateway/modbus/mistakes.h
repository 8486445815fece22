/* Requests that show a client to be set up wrongly: what it probably meant, and their log. */
#ifndef TOOLS_GATEWAY_MODBUS_MISTAKES_H
#define TOOLS_GATEWAY_MODBUS_MISTAKES_H

#include "tools/gateway/modbus/request.h"

enum { MISTAKES_A_MINUTE = 64 };

/* The reads that have lately been logged. All zeros is none. */
struct mistakes {
    struct mistake {
        char client[ENDPOINT_HOST_SIZE];
        uint64_t request; /* Its unit, function, address and count. */
        int64_t until_ms;
    } logged[MISTAKES_A_MINUTE];
};

/* Adds to a refusal of the request's address what was probably meant, and returns false. */
bool mistake_advise(const struct served_rig *served, const struct request *request,
                    struct refusal *refusal);

/*
 * Returns whether a refused read is to be logged now. Clients poll, so each mistake is logged once
 * a minute, and no scan of all addresses crowds refused writes out of the log.
 */
bool mistakes_is_news(struct mistakes *mistakes, const char *client, const struct request *request,
                      const struct refusal *refusal);

#endif
