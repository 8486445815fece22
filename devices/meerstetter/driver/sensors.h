/*
 * Telling a broken temperature sensor from a reading.
 *
 * No document says what a controller reports for a sensor that is open or shorted. We assume NaN,
 * or else an error together with a temperature at or beyond the end of the measuring range.
 */
#ifndef DEVICES_MEERSTETTER_DRIVER_SENSORS_H
#define DEVICES_MEERSTETTER_DRIVER_SENSORS_H

#include "lib/model/driver.h"

/* A kind of input. Its parameters go by their names in the family's tables. */
struct mecom_input_kind {
    const char *ends[2]; /* The temperatures at its lowest and at its highest resistance. */

    /* While one of these has that value, it measures no resistance. Up to a NULL. */
    struct {
        const char *parameter;
        int32_t value;
    } unless[3];
};

struct mecom_input {
    const struct mecom_input_kind *kind;
    uint8_t instance;
};

enum mecom_sensor { SENSOR_OBJECT, SENSOR_SINK, SENSORS };

/* Where a family's TEC channels have their temperatures from. */
struct mecom_sensors {
    const char *sources[SENSORS];     /* The parameters that choose an input, */
    const struct mecom_input *inputs; /* by their value. Higher values are no resistive sensors. */
    size_t input_count;

    /* Older firmware has no choice: each channel has its own inputs of these kinds. */
    uint32_t choice_since_firmware;
    const struct mecom_input_kind *fixed[SENSORS];
};

/* What one sensor can measure, as it was last read. */
struct measuring_range {
    struct range range; /* Infinite if nothing is known. */
    int64_t read_ns;    /* 0 for never. */
};

struct mecom_state;

/* Returns whether the point's reading is to be judged, which takes the device's state. */
bool mecom_is_sensor(const struct mecom_state *state, sensorhal_point point);

/* Makes the readings bad that show a broken sensor. Reads only while the device is in error. */
sensorhal_status mecom_judge_sensors(struct turn *turn, struct mecom_state *state, bool in_error,
                                     const sensorhal_point *points, size_t count,
                                     struct reading *readings);

#endif
