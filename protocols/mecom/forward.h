/* Other programs' MeCom requests. */
#ifndef PROTOCOLS_MECOM_FORWARD_H
#define PROTOCOLS_MECOM_FORWARD_H

#include "lib/bus/forwarder.h"

extern const struct forwarder mecom_forwarder;

/* Returns whether a payload is a well-formed command that is known only to read. */
bool mecom_only_reads(const char *payload, size_t size);

#endif
