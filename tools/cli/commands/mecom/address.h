/* sensorhal mecom address: give a device another address. */
#ifndef TOOLS_CLI_COMMANDS_MECOM_ADDRESS_H
#define TOOLS_CLI_COMMANDS_MECOM_ADDRESS_H

#include "tools/cli/commands/mecom/mecom.h"

/* In address.c: what "address" does with a device that answers. Returns an exit status. */
int address_change(struct job *job, const char *text);

#endif
