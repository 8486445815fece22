/* The bootloader of a simulated MeCom device. It checks an Intel HEX stream and keeps its CRC. */
#ifndef TOOLS_SIM_MECOM_BOOTLOADER_H
#define TOOLS_SIM_MECOM_BOOTLOADER_H

#include "tools/sim/mecom/call.h"

enum refusal call_control_bootloader(struct call *call);
enum refusal call_stream_firmware(struct call *call);

#endif
