/* The subcommands of "sensorhal mecom". */
#ifndef TOOLS_CLI_COMMANDS_MECOM_MECOM_H
#define TOOLS_CLI_COMMANDS_MECOM_MECOM_H

#include "tools/cli/commands/mecom/job.h"

extern const struct command mecom_list_command;
extern const struct command mecom_get_command;
extern const struct command mecom_set_command;
extern const struct command mecom_backup_command;
extern const struct command mecom_diff_command;
extern const struct command mecom_restore_command;
extern const struct command mecom_load_command;
extern const struct command mecom_save_command;
extern const struct command mecom_reset_command;
extern const struct command mecom_address_command;
extern const struct command mecom_tune_command;
extern const struct command mecom_firmware_command;
extern const struct command mecom_table_command;
extern const struct command mecom_raw_command;

#endif
