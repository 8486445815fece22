/* Settings that count only while another has a certain value, and what choosing that value needs.
 */
#ifndef DEVICES_MEERSTETTER_DRIVER_CONDITIONS_H
#define DEVICES_MEERSTETTER_DRIVER_CONDITIONS_H

#include "devices/meerstetter/driver/family.h"

/* Gives the device's own limits for what a parameter with `limited_as` stands in for. */
sensorhal_status mecom_borrowed_limits(struct turn *turn, const struct edition *edition,
                                       const struct mecom_entry *entry, uint8_t instance,
                                       struct range *limits);

/* Returns the next condition after `previous` that has this value checked, or NULL. */
const struct mecom_condition *mecom_next_checked(const struct mecom_family *family,
                                                 const struct mecom_entry *selector, double number,
                                                 const struct mecom_condition *previous);

/* Below, `limits` are those of each point, from device_copy_limits(). */

/* Checks what a condition's setting holds against the limits of the setpoint that it replaces. */
sensorhal_status mecom_check_stored(struct turn *turn, const struct mecom_state *state,
                                    const struct mecom_condition *condition, uint8_t instance,
                                    const struct range *limits);

/* Says why a change to a parameter has no effect for now. The text is empty if it has. */
sensorhal_status mecom_find_caveat(struct turn *turn, const struct mecom_state *state,
                                   struct mecom_parameter parameter, char *text, size_t size);

sensorhal_status mecom_check_write(struct turn *turn, void *opaque, const struct point *point,
                                   double value, const struct range *limits);
sensorhal_status mecom_caveat(struct turn *turn, void *opaque, sensorhal_point point, char *text,
                              size_t size);

#endif
