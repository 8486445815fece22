/* Addresses like "mecom:2", and the parameters that all Meerstetter devices share. */
#ifndef DEVICES_MEERSTETTER_DRIVER_SCHEME_H
#define DEVICES_MEERSTETTER_DRIVER_SCHEME_H

#include "devices/meerstetter/driver/interface.h"
#include "lib/model/driver.h"

/* How the answers of the two known families to "?IF" begin. */
#define TEC_WORDS "8065-TEC"
#define LDD_WORDS "8157-LDD"

enum mecom_common_id {
    ID_DEVICE_TYPE = 100,
    ID_HARDWARE_VERSION = 101,
    ID_SERIAL_NUMBER = 102,
    ID_FIRMWARE_VERSION = 103,
    ID_DEVICE_STATUS = 104,
    ID_ERROR_NUMBER = 105,
    ID_ERROR_INSTANCE = 106,
    ID_ERROR_PARAMETER = 107,
    ID_AUTOSAVE_DISABLED = 108,
    ID_FLASH_STATUS = 109,
    ID_ERROR_TEXT = 110,
    ID_RESET = 111,
    ID_FIRMWARE_AS_FLOAT = 112,
    ID_STARTUP_VALUE = 115,
    ID_FIRST_VOLATILE = 50000, /* From here on, nothing is ever saved to flash. */
};

/* Two of the values of ID_DEVICE_STATUS. */
enum { STATE_ERROR = 3, STATE_RESETTING = 5 };

/* The `rest` of a greeting. What has not been read with it may yet be there. */
struct mecom_greeting {
    bool has_firmware_as_float;
    bool has_startup_value;
    uint32_t startup_value;
    uint32_t restarts; /* That the interface had heard by then. */
};

struct mecom_greeting mecom_greeting_of(const struct greeting *greeting);

/* A greeting has the answer to "?IF" as its words, and parameters 100, 102 and 103, or 0. */
extern const struct scheme mecom_scheme;

/* The members of that scheme that hold for any interface. */
sensorhal_status mecom_greet(struct turn *turn, struct greeting *greeting);
sensorhal_status mecom_ping(struct turn *turn);
sensorhal_status mecom_check_source(const char *source, sensorhal_error *error);

/* Reads a user point's "param ID[:INSTANCE]". Its type is left alone. */
sensorhal_status mecom_parse_source(const char *source, struct mecom_parameter *parameter,
                                    sensorhal_error *error);

#endif
