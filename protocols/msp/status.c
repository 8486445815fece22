/* MSP's general and individual statuses, in words and as failures. */
#include "protocols/msp/status.h"

#include "lib/base/text.h"

struct wording {
    uint8_t status;
    sensorhal_status meaning;
    const char *words;
};

static const struct wording general_statuses[] = {
    {0x01, SENSORHAL_E_BUSY, "it stayed busy"},
    {0x02, SENSORHAL_E_BUSY, "it kept receiving the command with a bad CRC"},
    {0x03, SENSORHAL_E_BUSY, "it kept receiving only part of the command"},
    {0x10, SENSORHAL_E_UNSUPPORTED, "it has no such command"},
    {0x11, SENSORHAL_E_UNSUPPORTED, "it has no such form of the command, or no such channel"},
    {0x12, SENSORHAL_E_UNSUPPORTED, "it does not know the command's argument"},
    {0x13, SENSORHAL_E_REFUSED, "its present mode does not allow the command"},
    {0x14, SENSORHAL_E_REFUSED, "its present mode does not allow this form of the command"},
    {0x15, SENSORHAL_E_REFUSED, "its present mode does not allow the command's argument"},
    {0xF0, SENSORHAL_E_REFUSED, "it has failed its self-test at power-on"},
    {0, SENSORHAL_E_REFUSED, "the guide does not list the reason"},
};

static const struct wording individual_statuses[] = {
    {0x00, SENSORHAL_E_REFUSED, "good"},
    {0x01, SENSORHAL_E_RANGE, "the channel has no such unit"},
    {0x02, SENSORHAL_E_NOT_FOUND, "it keeps no such data"},
    {0x03, SENSORHAL_E_NOT_FOUND, "the sensor is absent or invalid"},
    {0x04, SENSORHAL_E_REFUSED, "it could not read or write its memory"},
    {0x05, SENSORHAL_E_UNSUPPORTED, "this channel cannot do that"},
    {0x06, SENSORHAL_E_REFUSED, "the command's data is invalid"},
    {0x0F, SENSORHAL_E_REFUSED, "it reports a general failure"},
    {0x14, SENSORHAL_E_REFUSED, "the calibration has expired"},
    {0x20, SENSORHAL_E_REFUSED, "the reading is a little over range"},
    {0x21, SENSORHAL_E_REFUSED, "the reading is far over range"},
    {0x22, SENSORHAL_E_REFUSED, "its temperature is a little over range"},
    {0x23, SENSORHAL_E_REFUSED, "its temperature is far over range"},
    {0x30, SENSORHAL_E_RANGE, "the value to simulate is too low"},
    {0x31, SENSORHAL_E_RANGE, "the value to simulate is too high"},
    {0x40, SENSORHAL_E_REFUSED, "field recalibration is not allowed"},
    {0x41, SENSORHAL_E_REFUSED, "the reading is too far from zero to be zeroed"},
    {0x42, SENSORHAL_E_RANGE, "the point is outside the range that is allowed for it"},
    {0x43, SENSORHAL_E_RANGE, "the reading is too far from the point that was applied"},
    {0x44, SENSORHAL_E_REFUSED, "its recalibration script has failed"},
    {0x45, SENSORHAL_E_REFUSED, "its store of recalibration points has failed"},
    {0x46, SENSORHAL_E_REFUSED, "the recalibration step is out of sequence"},
    {0, SENSORHAL_E_REFUSED, "the guide does not list the reason"},
};

/* The last row of a table is for every status that it lacks. */
static const struct wording *look_up(int32_t code)
{
    const bool general = code > SENSORHAL_MSP_GENERAL;
    const struct wording *const table = general ? general_statuses : individual_statuses;
    const size_t count = general ? COUNT_OF(general_statuses) : COUNT_OF(individual_statuses);
    const int32_t status = general ? code - SENSORHAL_MSP_GENERAL : code;
    size_t i = 0;

    while (i + 1 < count && table[i].status != status)
        i++;
    return &table[i];
}

const char *sensorhal_msp_code_text(int32_t code)
{
    return look_up(code)->words;
}

sensorhal_status msp_refusal(struct turn *turn, int32_t code)
{
    const struct wording *const wording = look_up(code);

    error_set(turn->error, wording->meaning, "the instrument refused: %s (%s status 0x%02X)",
              wording->words, code > SENSORHAL_MSP_GENERAL ? "general" : "individual",
              (unsigned)(uint8_t)code);
    turn_blame(turn);
    turn->error->device_code = code;
    return wording->meaning;
}
