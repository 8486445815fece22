/* MeCom's parameter system on a bus. Values are passed as their bits; see value.h. */
#ifndef PROTOCOLS_MECOM_PARAMETER_H
#define PROTOCOLS_MECOM_PARAMETER_H

#include "protocols/mecom/client.h"
#include "protocols/mecom/value.h"

enum { MECOM_BULK_MAX = 50 };

struct mecom_parameter {
    uint16_t id;
    uint8_t instance; /* From 1. */
    uint8_t type;     /* An enum mecom_type. An answer does not show it, so it must be known. */
};

struct mecom_meta {
    enum mecom_type type;
    uint64_t minimum; /* Both are 0 for text and bytes. */
    uint64_t maximum;
    bool complete; /* False from "?VL", which does not tell the following. */
    bool readable;
    bool writable;
    uint8_t instances;
    uint32_t elements; /* Above 1, it is big data. */
};

/* Writes the six characters that name a parameter in a request. Returns the end. */
char *mecom_put_parameter(char *out, struct mecom_parameter parameter);

/* Returns whether a failure says that the device lacks the parameter or its instance. */
bool mecom_lacks(const struct turn *turn, sensorhal_status status);

/* "?VR". */
sensorhal_status mecom_read(struct turn *turn, struct mecom_parameter parameter, uint64_t *bits);

/* "?VX", for 1 to MECOM_BULK_MAX. One parameter that the device refuses spoils the whole. */
sensorhal_status mecom_read_bulk(struct turn *turn, const struct mecom_parameter *parameters,
                                 size_t count, uint64_t *bits);

/* "VS". */
sensorhal_status mecom_write(struct turn *turn, struct mecom_parameter parameter, uint64_t bits,
                             enum effect effect);

/* "?VM", or "?VL" on a device without it. The parameter's type is not looked at. */
sensorhal_status mecom_read_meta(struct turn *turn, struct mecom_parameter parameter,
                                 struct mecom_meta *meta);

/* Return how many bytes go over the line for one "?VR", and for a "?VX", of 32-bit values. */
size_t mecom_read_bytes(void);
size_t mecom_bulk_bytes(size_t count);

#endif
