/*
 * A TEC controller's temperature profile. The vendor's document names "?LT" but not its content;
 * this is the layout that the public MeComPyAPI client sends. A record is 64 bits, sent lowest byte
 * first: 8 of instruction, 24 of field 1 and 32 of field 2.
 */
#ifndef DEVICES_MEERSTETTER_TEC_PROFILE_H
#define DEVICES_MEERSTETTER_TEC_PROFILE_H

#include "devices/meerstetter/procedures/table.h"

enum instruction {
    TABLE_INFO = 0,
    SIN_RAMP_TO = 1,
    REPEAT_MARK = 2,
    LIN_RAMP_TIME = 3,
    SET_STATUS = 4,
    WAIT = 5,
    SET_FLOAT = 6,
    SET_INT = 7,
    TILL_TEMP_STABLE = 8,
    SET_TARGET_INSTANCE = 9,
    END_OF_FILE = 254,
};

struct record {
    enum instruction instruction;
    uint32_t first;
    uint32_t second;
};

static inline uint64_t record_pack(struct record record)
{
    return (uint64_t)record.instruction | (uint64_t)record.first << 8 |
           (uint64_t)record.second << 32;
}

static inline struct record record_unpack(uint64_t bits)
{
    return (struct record){(enum instruction)(bits & 0xFF), (uint32_t)bits >> 8,
                           (uint32_t)(bits >> 32)};
}

#endif
