/* sensorhal msp reset and raw: commands whose response may be suppressed. */
#include "tools/cli/arguments/options.h"
#include "tools/cli/commands/msp/instrument.h"
#include "tools/cli/commands/msp/msp.h"
#include "tools/cli/commands/shared/prompt.h"
#include "tools/cli/output/interrupt.h"
#include "tools/cli/output/terminal.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { COMMAND_SIZE = 3, BYTES_MAX = COMMAND_SIZE + SENSORHAL_MSP_DATA_MAX, BOARD = 0 };

struct bytes {
    uint8_t at[BYTES_MAX];
    size_t size;
};

static const struct command_option options[] = {
    {"no-answer", 0, NULL, "Have the instrument suppress its response, and do not wait", false},
    {0},
};

static int reset(struct instrument *instrument, void *unused)
{
    static const uint8_t command[COMMAND_SIZE] = {0};
    const bool answered = !option_given(instrument->call, "no-answer");
    sensorhal_device *const device = instrument->device;

    (void)unused;
    interrupt_catch();
    if ((answered
             ? sensorhal_device_act(device, BOARD, SENSORHAL_RESET, &instrument->error)
             : sensorhal_msp_send(device, command, NULL, 0, &instrument->error)) != SENSORHAL_OK)
        return report_error(&instrument->error);
    if (instrument->call->json)
        return instrument_print(instrument, 0,
                                json_pack("{s:s, s:b}", "action", "reset", "answered", answered));
    print_line("%s: reset %s", sensorhal_device_name(device), answered ? "done" : "sent");
    return EXIT_DONE;
}

static int run_reset(const struct invocation *call)
{
    return instrument_run(call, 0, reset, NULL);
}

static const char *hex_format(const uint8_t *bytes, size_t size, char text[3 * BYTES_MAX])
{
    *text = '\0';
    for (size_t i = 0, used = 0; i < size; i++, used = strlen(text))
        snprintf(text + used, (size_t)3 * BYTES_MAX - used, "%s%02X", i == 0 ? "" : " ", bytes[i]);
    return text;
}

static int send_raw(struct instrument *instrument, void *context)
{
    const struct bytes *const request = context;
    const uint8_t *const data = request->at + COMMAND_SIZE;
    const size_t size = request->size - COMMAND_SIZE;
    const bool answered = !option_given(instrument->call, "no-answer");
    struct bytes answer = {0};
    char text[3 * BYTES_MAX];

    if (!sensorhal_msp_only_reads(request->at)) {
        const int status = prompt_confirm(
            instrument->call, "The command %s may change %s, and even its calibration.",
            hex_format(request->at, COMMAND_SIZE, text), instrument->title);

        if (status != EXIT_DONE)
            return status;
    }
    interrupt_catch();
    if ((answered ? sensorhal_msp_query(instrument->device, request->at, data, size, answer.at,
                                        &answer.size, &instrument->error)
                  : sensorhal_msp_send(instrument->device, request->at, data, size,
                                       &instrument->error)) != SENSORHAL_OK)
        return report_error(&instrument->error);
    hex_format(answer.at, answer.size, text);
    if (instrument->call->json)
        return instrument_print(instrument, 0, json_pack("{s:s?}", "data", answered ? text : NULL));
    if (answer.size > 0)
        print_line("%s", text);
    return EXIT_DONE;
}

static int run_raw(const struct invocation *call)
{
    struct bytes request = {.size = call->argument_count};

    for (size_t i = 0; i < request.size; i++) {
        const char *const word = call->arguments[i];
        const char *const digits = word + (strncasecmp(word, "0x", 2) == 0 ? 2 : 0);
        const size_t length = strspn(digits, "0123456789abcdefABCDEF");

        if (length == 0 || length > 2 || digits[length] != '\0')
            return usage_error(call, "\"%s\" is not a byte in hex, such as 04 or 0x1f", word);
        request.at[i] = (uint8_t)strtoul(digits, NULL, 16);
    }
    return instrument_run(call, 0, send_raw, &request);
}

const struct command msp_reset_command = {
    .name = "reset",
    .summary = "Restart the module, with or without its response",
    .help = "Like \"sensorhal do reset\", it waits until the module is back. With --no-answer it "
            "only sends the command, so nothing shows whether that has arrived.",
    .examples = "sensorhal msp reset -p /dev/ttyUSB0 -a msp:0x40 --no-answer",
    .options = options,
    .groups = OPTIONS_DEVICE,
    .run = run_reset,
};

const struct command msp_raw_command = {
    .name = "raw",
    .summary = "Send any command, and show the data of its answer",
    .arguments = "CMD1 CMD2 CMD3 [BYTE...]",
    .help = "All bytes are in hex. The header and the CRC are added. A general status other than "
            "good is an error; the answer's data is not looked at. A command that is not known to "
            "only read asks first, and is never sent twice.",
    .examples = "sensorhal msp raw -p /dev/ttyUSB0 04 80 00\n"
                "sensorhal msp raw -p /dev/ttyUSB0 04 11 00 --no-answer --yes",
    .options = options,
    .groups = OPTIONS_DEVICE,
    .least_arguments = COMMAND_SIZE,
    .most_arguments = BYTES_MAX,
    .run = run_raw,
};
