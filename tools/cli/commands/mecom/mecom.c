/* sensorhal mecom: what only Meerstetter devices have. */
#include "tools/cli/commands/mecom/mecom.h"

static const struct command *const subcommands[] = {
    &mecom_list_command,    &mecom_get_command,  &mecom_set_command,
    &mecom_backup_command,  &mecom_diff_command, &mecom_restore_command,
    &mecom_load_command,    &mecom_save_command, &mecom_reset_command,
    &mecom_address_command, &mecom_tune_command, &mecom_firmware_command,
    &mecom_table_command,   &mecom_raw_command,  NULL,
};

/* The name mecom_command belongs to a function of the protocol. */
const struct command meerstetter_command = {
    .name = "mecom",
    .summary = "Configure, tune and update Meerstetter devices",
    .help = "These commands work on the device's own parameters, where \"sensorhal get\" and "
            "\"sensorhal set\" work on points. They need the device's own port, not a gateway.",
    .examples = "sensorhal mecom list fan\n"
                "sensorhal mecom get -p /dev/ttyUSB0 kp ti td\n"
                "sensorhal mecom backup -c rig.ini -d oven oven.txt",
    .subcommands = subcommands,
    .rank = 300,
};
