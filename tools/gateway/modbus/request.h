/* Modbus TCP requests, cut out of a stream and checked, without I/O. */
#ifndef TOOLS_GATEWAY_MODBUS_REQUEST_H
#define TOOLS_GATEWAY_MODBUS_REQUEST_H

#include "tools/gateway/modbus/refusal.h"

#include <modbus.h>
#include <sensorhal.h>

enum {
    REQUEST_LENGTH_AT = 4,
    REQUEST_UNIT_AT = 6, /* The length counts from here. */
    REQUEST_FUNCTION_AT = 7,
    REQUEST_BODY_AT = 8,
    FUNCTION_DIAGNOSTICS = 8,
    FUNCTION_IDENTIFY = 43,
};

struct request {
    const uint8_t *frame;
    size_t size;
    uint8_t unit;
    uint8_t function;
    /* From request_check(): */
    uint16_t address;
    uint16_t count;
    const uint8_t *data;   /* What is to be written, or function 43's two arguments. */
    uint16_t read_address; /* What function 23 reads after its write. */
    uint16_t read_count;
};

enum cut {
    CUT_WHOLE,
    CUT_PARTIAL,
    CUT_GARBAGE, /* Not Modbus TCP. The stream has no marks to find the next request by. */
};

/* Finds the request that `bytes` begin with. It points into them. */
enum cut request_cut(const uint8_t *bytes, size_t size, struct request *request);

/* Checks function, quantity and length. libmodbus may only be given a request that passed. */
bool request_check(struct request *request, struct refusal *refusal);

/* Returns whether it is meant to write, even with a function that is not supported. */
bool request_is_write(const struct request *request);

bool request_is_for_coils(const struct request *request);

/* Returns the read in a checked request of function 23. It has no frame of its own. */
struct request request_read_half(const struct request *request);

/* Return the register or coil at `index` of a checked write. */
uint16_t request_register(const struct request *request, size_t index);
bool request_coil(const struct request *request, size_t index);

#endif
