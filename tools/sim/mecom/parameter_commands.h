/* The MeCom commands that read and write parameters. */
#ifndef TOOLS_SIM_MECOM_PARAMETER_COMMANDS_H
#define TOOLS_SIM_MECOM_PARAMETER_COMMANDS_H

#include "tools/sim/mecom/call.h"

enum refusal call_read_value(struct call *call);
enum refusal call_read_values(struct call *call);
enum refusal call_set_value(struct call *call);
enum refusal call_read_metadata(struct call *call);
enum refusal call_read_limits(struct call *call);
enum refusal call_read_big_data(struct call *call);
enum refusal call_set_big_data(struct call *call);

#endif
