/* MeCom's commands that take a file in pieces. */
#include "protocols/mecom/download.h"

#include "lib/base/hex.h"
#include "lib/base/text.h"

#include <string.h>

/* These commands are queries in form, although they change the device. */
static sensorhal_status ask_number(struct turn *turn, const char *payload, enum effect effect,
                                   size_t digits, uint32_t *number)
{
    struct mecom_call call = {payload, strlen(payload), digits, .effect = effect};
    const sensorhal_status status = mecom_call(turn, &call);
    uint64_t value = 0;

    if (status != SENSORHAL_OK)
        return status;
    if (call.size != digits || !mecom_get_hex(call.answer, digits, &value)) {
        mecom_malformed(turn, payload);
        return effect == EFFECT_NONE ? SENSORHAL_E_PROTOCOL : turn_doubt(turn);
    }
    *number = (uint32_t)value;
    return SENSORHAL_OK;
}

sensorhal_status mecom_control_bootloader(struct turn *turn, enum mecom_boot_command command,
                                          uint32_t *boot_status)
{
    const enum effect effect = command == MECOM_BOOT_ASK       ? EFFECT_NONE
                               : command == MECOM_BOOT_INSTALL ? EFFECT_ONCE
                                                               : EFFECT_REPEATABLE;
    char payload[] = "?BC00000000";

    hex_put(payload + 3, command, 8);
    return ask_number(turn, payload, effect, 8, boot_status);
}

sensorhal_status mecom_stream_firmware(struct turn *turn, const char *records, size_t size,
                                       uint32_t *boot_status)
{
    char payload[3 + 8 + MECOM_STREAM_MAX + 1] = "?BS";

    if (size > MECOM_STREAM_MAX)
        return TURN_FAIL(turn, SENSORHAL_E_INVALID, "?BS takes %d characters", MECOM_STREAM_MAX);
    memcpy(hex_put(payload + 3, size, 8), records, size);
    return ask_number(turn, payload, EFFECT_ONCE, 8, boot_status);
}

void mecom_explain_boot_status(uint32_t boot_status, char *text, size_t size)
{
    static const char *const meanings[] = {
        "the bootloader is active",
        "the update memory is cleared",
        "the image is valid",
        "the bootloader has met an error",
        "the image's checksum is wrong",
        "the firmware is for another kind of device",
        "the firmware is of another branch",
        "the firmware is too old for this device",
        "the firmware is encrypted with another key",
        "the firmware is too new to follow the installed one, so install a version in between",
        "the firmware is not encrypted, which this device no longer accepts",
        "the firmware is older than this device's update limit allows",
        "the firmware is newer than this device's update limit allows",
    };
    const char *separator = ": ";

    text_format(text, size, "status 0x%04X", (unsigned)boot_status);
    for (unsigned bit = 0; bit < 32; bit++) {
        if (!(boot_status >> bit & 1))
            continue;
        if (bit < COUNT_OF(meanings))
            text_append(text, size, "%s%s", separator, meanings[bit]);
        else
            text_append(text, size, "%sbit %u is not documented", separator, bit);
        separator = "; ";
    }
}

sensorhal_status mecom_load_setting(struct turn *turn, const char *line, bool *accepted)
{
    char payload[3 + MECOM_SETTING_LINE_MAX + 1];
    uint32_t answer = 1;

    if (strlen(line) > MECOM_SETTING_LINE_MAX)
        return TURN_FAIL(turn, SENSORHAL_E_INVALID, "?SD takes %d characters",
                         MECOM_SETTING_LINE_MAX);
    text_format(payload, sizeof payload, "?SD%s", line);

    const sensorhal_status status = ask_number(turn, payload, EFFECT_REPEATABLE, 1, &answer);
    *accepted = answer == 0;
    return status;
}

sensorhal_status mecom_program_table(struct turn *turn, uint32_t page,
                                     const uint8_t bytes[MECOM_TABLE_PAGE_SIZE], uint32_t *answer)
{
    char payload[4 + 8 + 2 * MECOM_TABLE_PAGE_SIZE + 1] = "?LT1";
    char *out = hex_put(payload + 4, page, 8);

    for (size_t i = 0; i < MECOM_TABLE_PAGE_SIZE; i++)
        out = hex_put(out, bytes[i], 2);
    return ask_number(turn, payload, EFFECT_REPEATABLE, 1, answer);
}

sensorhal_status mecom_analyse_table(struct turn *turn, uint32_t *answer)
{
    return ask_number(turn, "?LT2", EFFECT_REPEATABLE, 1, answer);
}
