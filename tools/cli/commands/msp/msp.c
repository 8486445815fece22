/* sensorhal msp: what only Meriam's instruments have. */
#include "tools/cli/commands/msp/msp.h"

static const struct command *const subcommands[] = {
    &msp_measure_command, &msp_units_command,       &msp_unit_command,        &msp_zero_command,
    &msp_recal_command,   &msp_recal_abort_command, &msp_recal_state_command, &msp_points_command,
    &msp_restore_command, &msp_reset_command,       &msp_raw_command,         NULL,
};

const struct command msp_command = {
    .name = "msp",
    .summary = "Meriam instruments: own units, zero and field recalibration",
    .help = "A CHANNEL is p1 or p2 on a pressure module, volts or loop on a volt and current "
            "module, or board for the internal temperature. Values are in the unit that the "
            "instrument is set to. What changes a calibration asks first.",
    .examples = "sensorhal msp measure -p /dev/ttyUSB0 --mode scaled\n"
                "sensorhal msp unit -p /dev/ttyUSB0 p1 kPa\n"
                "sensorhal msp recal -c rig.ini -d inlet p1",
    .subcommands = subcommands,
    .rank = 310,
};
