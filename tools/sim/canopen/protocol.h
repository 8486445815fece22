/* The numbers of CiA 301, and what a frame is by them. */
#ifndef TOOLS_SIM_CANOPEN_PROTOCOL_H
#define TOOLS_SIM_CANOPEN_PROTOCOL_H

#include "tools/sim/model/device.h"

enum { SIM_NODE_MAX = 127 };

/* All but the first two have the node's number added. */
enum cob_id {
    COB_NMT = 0x000,
    COB_SYNC = 0x080,
    COB_EMERGENCY = 0x080,
    COB_TRANSMIT_PDO = 0x180,
    COB_RECEIVE_PDO = 0x200,
    COB_SDO_ANSWER = 0x580,
    COB_SDO_REQUEST = 0x600,
    COB_HEARTBEAT = 0x700,
};

/* An SDO frame's first byte. An index, a subindex and four bytes of data follow. */
enum sdo_command {
    SDO_SPECIFIER = 0xE0,
    SDO_DOWNLOAD = 0x20,
    SDO_UPLOAD = 0x40, /* Its answer too. */
    SDO_DOWNLOADED = 0x60,
    SDO_ABORT = 0x80,
    SDO_BLOCK_DOWNLOAD = 0xC0,
    SDO_UNUSED_BYTES = 0x0C,
    SDO_EXPEDITED = 0x02,
    SDO_SIZED = 0x01,
};

enum sdo_abort {
    SDO_DONE = 0,
    ABORT_COMMAND = 0x05040001,
    ABORT_READ_ONLY = 0x06010002,
    ABORT_NO_OBJECT = 0x06020000,
    ABORT_TOO_LONG = 0x06070012,
    ABORT_TOO_SHORT = 0x06070013,
    ABORT_NO_SUBINDEX = 0x06090011,
    ABORT_VALUE = 0x06090030,
    ABORT_TOO_HIGH = 0x06090031,
    ABORT_TOO_LOW = 0x06090032,
    ABORT_NOT_STORED = 0x08000020,
    ABORT_DEVICE_STATE = 0x08000022,
    ABORT_NO_DATA = 0x08000024,
};

/* As a heartbeat gives them. The first is that of the boot-up message. */
enum nmt_state {
    NMT_INITIALISING = 0,
    NMT_STOPPED = 4,
    NMT_OPERATIONAL = 5,
    NMT_PRE_OPERATIONAL = 127,
};

struct sim_can_frame sim_sdo_frame(uint32_t id, uint8_t command, uint16_t index, uint8_t subindex,
                                   uint32_t data);

/* Returns the node that the frame is an SDO request to, or 0. */
uint8_t sim_sdo_server(const struct sim_can_frame *frame);

/* Gives a request its `name`. */
void sim_canopen_name(struct sim_request *request);
bool sim_canopen_is_command(const char *name);

/* Whether the frame, spelt as in "upload:2100:01", starts with the pattern. */
bool sim_canopen_matches(const struct sim_can_frame *frame, const char *pattern);

#endif
