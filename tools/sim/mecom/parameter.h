/* The rows of the simulator's parameter tables. */
#ifndef TOOLS_SIM_MECOM_PARAMETER_H
#define TOOLS_SIM_MECOM_PARAMETER_H

#include <math.h>
#include <stdint.h>

/* Numbered as on the wire. */
enum value_type { FLOAT32, INT32, DOUBLE64, LATIN1, BYTE, INT64 };

enum parameter_flag {
    RO = 1 << 0,
    WO = 1 << 1,
    RW = RO | WO,
    VOLATILE = 1 << 2, /* Never saved to flash. */
    RAM = RW | VOLATILE,
    AMPS = 1 << 3,     /* The limits are multiples of the model's greatest current, */
    VOLTS = 1 << 4,    /* or voltage. So is the initial value. */
    STEADY = 1 << 5,   /* Freezing leaves it alone. */
    DOUBTFUL = 1 << 6, /* The document prints the other of FLOAT32 and INT32. */
    EXTRA = 1 << 7,    /* Invented, and only there on request. */
    ONE_PACKET = 1 << 8,
    BITS_MAXIMUM = 1 << 9, /* "?VM" gives the maximum of this float as an integer. */
    CLAIMS_RW = 1 << 10,   /* "?VM" calls this reading writable. */
    FEWER_PINS = 1 << 11,  /* The early models' ADC lacks its last two values. */
};

/* HIGH_RES is one for each channel, but at most two on the firmware whose list says so. */
enum { PER_CHANNEL = 0, HIGH_RES = UINT8_MAX, CHANNELS_MAX = 4, ELEMENTS_MAX = 1000 };

/* No source dates what came after TEC 6.01, but an export of 6.20 has some of it. */
enum { LATER_TEC = 620, LATER_LDD = 130 };

/* A guess: that release brought a new way of keeping the parameters. */
enum { LDD130X_WITHOUT_AUTOSAVE = 140 };

struct parameter {
    uint16_t id; /* 0 ends a table. */
    uint8_t type;
    uint16_t flags;
    uint8_t instances;
    double minimum;
    double maximum;
    double initial;
    uint16_t since;    /* The first firmware that has it, in hundredths. */
    uint16_t before;   /* The first that has it no more, or 0. */
    uint16_t elements; /* Above 0 for big data, and ELEMENTS_MAX at most. */
};

#define ANY_FLOAT -INFINITY, INFINITY
#define ANY_INT INT32_MIN, INT32_MAX
#define CELSIUS -273, 1000

#define READING(id, instances, value)                             \
    {                                                             \
        id, FLOAT32, RO, instances, ANY_FLOAT, .initial = (value) \
    }
#define STATUS(id, instances, value)                          \
    {                                                         \
        id, INT32, RO, instances, ANY_INT, .initial = (value) \
    }

/* Settings that are saved to flash. `value` is the initial one, and the limits follow it. */
#define REAL(id, instances, value, ...)                             \
    {                                                               \
        id, FLOAT32, RW, instances, __VA_ARGS__, .initial = (value) \
    }
#define WHOLE(id, instances, value, ...)                          \
    {                                                             \
        id, INT32, RW, instances, __VA_ARGS__, .initial = (value) \
    }

extern const struct parameter sim_identity_parameters[];
extern const struct parameter sim_extra_parameters[];
extern const struct parameter sim_shared_parameters[]; /* Alike on the TEC family and LDD-1321. */
extern const struct parameter sim_tec_parameters[];
extern const struct parameter sim_later_tec_parameters[];
extern const struct parameter sim_ldd1321_parameters[];

/* The IDs that mean the same wherever they exist. */
enum {
    ID_DEVICE_TYPE = 100,
    ID_SERIAL_NUMBER = 102,
    ID_FIRMWARE = 103,
    ID_STATE = 104,
    ID_ERROR = 105,
    ID_ERROR_INSTANCE = 106,
    ID_SAVING_DISABLED = 108,
    ID_FLASH_STATUS = 109,
    ID_ERROR_TEXT = 110,
    ID_RESET = 111,
    ID_FIRMWARE_FLOAT = 112,
    ID_STARTUP_VALUE = 115,
    ID_TEC_CURRENT = 1020,
    ID_BASE_BAUD = 2050,
    ID_ADDRESS = 2051,
    ID_RESPONSE_DELAY = 2052,
    ID_WATCHDOG = 2060,
};

#endif
