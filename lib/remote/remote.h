/*
 * A device behind a running gateway, as a family of its own: the port "modbus://host:port" with the
 * address "unit:N". All that it knows comes from the register map in <sensorhal/map.h>.
 */
#ifndef LIB_REMOTE_REMOTE_H
#define LIB_REMOTE_REMOTE_H

#include "lib/model/driver.h"
#include "lib/remote/client.h"

/* The gateway's view of the device at one moment. */
struct remote_status {
    uint32_t revision;
    word_order order;
    sensorhal_link link;
    uint32_t poll_ms;
    uint32_t reads;
    int64_t heard_ns; /* When the gateway last read it, by now_ns(), at the earliest. */
    uint32_t setpoint_ages_ms[SENSORHAL_CHANNELS];
};

struct remote_point {
    double scale; /* The point's value is `scale * value + offset` of the gateway's. */
    double offset;
    bool served; /* False for one that a reload has taken away. */
    bool integer;
    bool writable;
};

struct remote_state {
    uint32_t revision; /* The rest holds as long as these two do. */
    word_order order;
    struct remote_point points[SENSORHAL_POINTS];
    char channel_names[SENSORHAL_CHANNELS][SENSORHAL_NAME_SIZE];
    char writable[512]; /* What the gateway lets its clients write, in words. */
    int64_t back_ns; /* After a reset, the device is not back until it is read later than this. */
};

extern const struct scheme unit_scheme;

/* ---- status.c ----------------------------------------------------------------------------- */

/* Gives a gateway that has just started a moment to read the device. */
sensorhal_status remote_read_status(struct turn *turn, struct remote_status *status);

/* Fails with the gateway's reason unless the link is online. */
sensorhal_status remote_check_link(struct turn *turn, sensorhal_link link);

/* Reads the status, and checks that the device is online and described as when it was opened. */
sensorhal_status remote_confirm(struct turn *turn, const struct remote_state *state,
                                struct remote_status *status);

/* Reads the device's identity, with its address on the gateway's line. */
sensorhal_status remote_read_identity(struct turn *turn, sensorhal_identity *identity);

/* ---- description.c ------------------------------------------------------------------------ */

bool remote_describe(const char *model, sensorhal_identity *identity, void *state,
                     struct layout *layout);
sensorhal_status remote_open(struct turn *turn, const struct opening *opening);

/* ---- read.c ------------------------------------------------------------------------------- */

sensorhal_status remote_read(struct turn *turn, void *opaque, const sensorhal_point *points,
                             size_t count, struct reading *readings);

/* Returns the decimal number that a float stands for: 0.1 and not 0.100000001. */
double remote_decimal(float value);

/* Turns a number in the gateway's unit into the point's. */
double remote_convert(const struct remote_point *point, double value);

#endif
