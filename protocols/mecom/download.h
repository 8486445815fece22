/* MeCom's commands that take a file in pieces: firmware, settings dumps and lookup tables. */
#ifndef PROTOCOLS_MECOM_DOWNLOAD_H
#define PROTOCOLS_MECOM_DOWNLOAD_H

#include "protocols/mecom/client.h"

enum {
    MECOM_STREAM_MAX = 501,       /* A payload of 512, less the mnemonic and the length. */
    MECOM_SETTING_LINE_MAX = 509, /* The same, less the mnemonic. */
    MECOM_TABLE_PAGE_SIZE = 256,
};

enum mecom_boot_command {
    MECOM_BOOT_ASK = 0,
    MECOM_BOOT_ACTIVATE = 1,
    MECOM_BOOT_CLEAR = 2,
    MECOM_BOOT_INSTALL = 4, /* The documents call it ReBoot. */
};

/* The bits above these give the reason for a failure. */
enum mecom_boot_status {
    MECOM_BOOT_ACTIVATED = 1 << 0,
    MECOM_BOOT_CLEARED = 1 << 1,
    MECOM_BOOT_VALID = 1 << 2,
    MECOM_BOOT_FAILED = 1 << 3,
};

enum mecom_table_answer {
    MECOM_TABLE_IDLE = 0,
    MECOM_TABLE_WORKING = 1, /* The data was ignored. */
    MECOM_TABLE_ACCEPTED = 2,
    MECOM_TABLE_FAILED = 3,
};

/* "?BC". */
sensorhal_status mecom_control_bootloader(struct turn *turn, enum mecom_boot_command command,
                                          uint32_t *boot_status);

/* "?BS", for whole records of a HEX file without line ends. It is never sent twice. */
sensorhal_status mecom_stream_firmware(struct turn *turn, const char *records, size_t size,
                                       uint32_t *boot_status);

/* Puts the meaning of each bit of a bootloader's status into words. */
void mecom_explain_boot_status(uint32_t boot_status, char *text, size_t size);

/* "?SD". */
sensorhal_status mecom_load_setting(struct turn *turn, const char *line, bool *accepted);

/* "?LT1" and "?LT2". `*answer` is an enum mecom_table_answer. */
sensorhal_status mecom_program_table(struct turn *turn, uint32_t page,
                                     const uint8_t bytes[MECOM_TABLE_PAGE_SIZE], uint32_t *answer);
sensorhal_status mecom_analyse_table(struct turn *turn, uint32_t *answer);

#endif
