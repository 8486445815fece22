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
    uint32_t restarts;
    bool shows_restarts;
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
    uint32_t restarts;  /* As the gateway had counted them at the opening. */
    bool shows_restarts;
    int64_t back_ns; /* After a reset, the device is not back until it is read later than this. */
};

extern const struct scheme unit_scheme;

#endif
