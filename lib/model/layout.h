/* A device's channels, points and actions. A driver fills one in, and the device then owns it. */
#ifndef LIB_MODEL_LAYOUT_H
#define LIB_MODEL_LAYOUT_H

#include "lib/model/vocabulary.h"

enum { POINT_NAME_SIZE = 2 * SENSORHAL_NAME_SIZE };

struct range {
    double minimum; /* Infinite where there is none. */
    double maximum;
};

/* What a driver makes of an answer. */
struct reading {
    double value;        /* In the point's own unit. Ignored unless good or uncertain. */
    double resolution;   /* In that unit, or 0. */
    int64_t age_ns;      /* How old it was on arrival, if something in between had kept it. */
    uint32_t read_count; /* Changes whenever that something has read the device. Otherwise 0. */
    sensorhal_quality quality;
};

/* How sure it is that a device has a point, the surest first. See lib/device/lazy.h. */
enum presence {
    PRESENCE_CERTAIN,
    PRESENCE_LIKELY,   /* If the device answers a read of it, it is all that it is said to be. */
    PRESENCE_POSSIBLE, /* Only a full opening tells. */
};

/* Follows the name of a point with SENSORHAL_POINT_READ_ONLY. */
#define CAN_ONLY_BE_READ "can only be read, since its meaning on this device is not established"

struct point {
    /* From the driver. */
    sensorhal_point number;
    uint32_t flags;             /* enum sensorhal_point_flag */
    char name[POINT_NAME_SIZE]; /* "tec1.target" */
    char unit[SENSORHAL_UNIT_SIZE];
    const char *const *labels;
    enum presence presence;
    bool is_switch;      /* It must read back exactly as written, as a point with labels must. */
    struct range limits; /* In `unit`. From the documents, and then narrowed by the user. */

    /* From the user's settings: a value is shown as `scale * value + offset`. */
    char shown_unit[SENSORHAL_UNIT_SIZE];
    double scale;
    double offset;
    bool unattached; /* A user point that the driver has yet to tie to its source. */

    /* From the device. */
    struct range device_limits;
    bool has_device_limits;
    bool overdue; /* The latest reading may no longer hold, so the next poll is to include it. */
    struct reading latest;
    int64_t read_ns; /* By now_ns(), or 0 for never. */
    int64_t wall_ns;
    int64_t kept_until_ns; /* When a reading that another handle has made goes offline, or 0. */
};

struct channel {
    char name[SENSORHAL_NAME_SIZE]; /* Empty if the device lacks the channel. */
    uint16_t actions;               /* Bit n stands for the sensorhal_action n. */
    uint16_t writable_actions;
};

/* All zeros is an empty layout. */
struct layout {
    struct channel channels[SENSORHAL_CHANNELS];
    uint16_t places[SENSORHAL_POINTS]; /* By point number: one more than its index, or 0. */
    struct point *points;              /* In the order in which they were added. */
    size_t count;
    bool omits_points;  /* It lacks some that would be shown if the device were opened afresh. */
    bool presumed;      /* It is from a lazy opening. */
    bool out_of_memory; /* So that drivers need not check each call. */
};

void layout_add_channel(struct layout *layout, int channel, const char *name);
void layout_add_action(struct layout *layout, int channel, sensorhal_action action);

/*
 * Adds a point to a channel that is there. `limits` may be NULL. Returns the point, which lasts
 * until the next is added, or NULL when out of memory.
 */
struct point *layout_add_point(struct layout *layout, int channel, const struct term *term,
                               const struct range *limits);

/* Marks a layout as presumed, and gives all its points this presence. */
void layout_presume(struct layout *layout, enum presence presence);

/* Replaces all that `layout` has. See its `out_of_memory`. */
void layout_copy(struct layout *layout, const struct layout *from);

void layout_free(struct layout *layout);

/* These return NULL or -1 for what is not there. Letter case does not matter. */
struct point *layout_point(const struct layout *layout, sensorhal_point number);
struct point *layout_find_point(const struct layout *layout, const char *name);
int layout_find_channel(const struct layout *layout, const char *name);

/* Returns the point with the number, name and unit of another layout's, or NULL. */
const struct point *layout_same_point(const struct layout *layout, const struct point *other);

/* These copy what a driver's `attach` has found, and the latest reading. */
void point_take_attachment(struct point *point, const struct point *from);
void point_take_sample(struct point *point, const struct point *from);

bool layout_has_action(const struct layout *layout, int channel, sensorhal_action action);

/* Returns whether `name` fits a pattern in which "*" stands for any text. */
bool name_matches(const char *pattern, const char *name);

#endif
