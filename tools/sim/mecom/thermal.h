/* A temperature controller with its load, as the TEC family and the LDD-1321's add-on have. */
#ifndef TOOLS_SIM_MECOM_THERMAL_H
#define TOOLS_SIM_MECOM_THERMAL_H

#include "tools/sim/mecom/device.h"

/* The parameters whose IDs differ between the two. */
struct thermal_ids {
    uint16_t target;
    uint16_t ramp_rate;
    uint16_t window;
    uint16_t time_in_window;
    uint16_t stable;
};

/* What the family's own enable and input selection come to. */
struct thermal_drive {
    bool on;
    bool controlled;
    double fixed_current;
    const double *external_temperature; /* If the host supplies the object's temperature. */
};

void thermal_start(struct mecom_device *device);
void thermal_step(struct mecom_device *device, const struct thermal_ids *ids, uint8_t channel,
                  const struct thermal_drive *drive, double seconds);

/* Starts or cancels auto-tuning, if that is what was written. */
void thermal_written(struct mecom_device *device, const struct slot *slot);

/* Moves `value` toward `goal` by no more than `step`. */
double approach(double value, double goal, double step);

#endif
