/* What the files of the TEC family's driver share. */
#ifndef DEVICES_MEERSTETTER_TEC_TEC_H
#define DEVICES_MEERSTETTER_TEC_TEC_H

#include "devices/meerstetter/procedures/table.h"

/* Which release after 6.01, that of document 5136AP, brought each later change is not known. */
enum { AFTER_5136AP = 602 };

/* What the tables have in common. */
#define TEC_INPUTS "hr1", "hr2", "lr1", "lr2", "lr3", "lr4"
#define TEC_PIN_FUNCTIONS                                                                         \
    "none", "host", "ok", "stable", "enable", "fan_pwm", "fan_tacho", "ramp_stable", "run",       \
        "target_up", "target_down", "pump", "table_start", "address_1", "address_2", "address_4", \
        "fan_stop", "target_1", "target_2", "zero_current", "encoder_a", "encoder_b", "ramp",     \
        "fixed_0", "enable_toggle"
#define TEC_STARTING_PINS (VALUE(4) | VALUE(12) | VALUE(19) | VALUE(24))
#define TEC_ADDRESSING_PINS (VALUE(13) | VALUE(14) | VALUE(15))

extern const struct mecom_entry tec_entries[];
extern const struct mecom_entry tec_later_entries[];
extern const struct export_words tec_export_words;
extern const struct table_kind tec_profiles;

#endif
