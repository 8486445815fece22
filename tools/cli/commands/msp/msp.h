/* The subcommands of "sensorhal msp". */
#ifndef TOOLS_CLI_COMMANDS_MSP_MSP_H
#define TOOLS_CLI_COMMANDS_MSP_MSP_H

#include "tools/cli/arguments/command.h"

extern const struct command msp_measure_command;
extern const struct command msp_units_command;
extern const struct command msp_unit_command;
extern const struct command msp_zero_command;
extern const struct command msp_recal_command;
extern const struct command msp_recal_abort_command;
extern const struct command msp_recal_state_command;
extern const struct command msp_points_command;
extern const struct command msp_restore_command;
extern const struct command msp_reset_command;
extern const struct command msp_raw_command;

#endif
