/* sensorhal mecom address: give a device another address. */
#include "tools/cli/commands/mecom/address.h"

#include "tools/cli/arguments/options.h"
#include "tools/cli/commands/mecom/mecom.h"
#include "tools/cli/commands/shared/prompt.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* Returns the whole number from 1 to `most` that follows an optional prefix, or else 0. */
static int32_t number_after(const char *prefix, const char *text, int32_t most)
{
    const char *const digits =
        text + (strncasecmp(text, prefix, strlen(prefix)) == 0 ? strlen(prefix) : 0);
    const long long number = strtoll(digits, NULL, 10);

    return digits[strspn(digits, "0123456789")] == '\0' && number <= most ? (int32_t)number : 0;
}

static int read_address(const struct invocation *call, const char *text, int *address)
{
    *address = number_after("mecom:", text, 254);
    return *address != 0 ? EXIT_DONE
                         : usage_error(call, "the new address is from 1 to 254, not \"%s\"", text);
}

/* Closes the device. */
static int finish(struct job *job, sensorhal_device *moved, int status)
{
    sensorhal_device *const before = job->device;
    sensorhal_identity identity;

    sensorhal_device_get_identity(moved, &identity);
    job->device = moved;
    if (status == EXIT_DONE)
        status = job_result(job,
                            json_pack("{s:s, s:s, s:b}", "model", identity.model, "serial",
                                      identity.serial, "saved", option_given(job->call, "save")),
                            "the %s with serial %s answers here now; %s", identity.model,
                            identity.serial, job_saving_words(job));
    job->device = before;
    sensorhal_device_close(moved);
    return status;
}

static int finish_before_reset(const struct job *job, int address)
{
    sensorhal_identity identity;

    sensorhal_device_get_identity(job->device, &identity);
    return job_result(job,
                      json_pack("{s:s, s:s, s:b, s:b}", "model", identity.model, "serial",
                                identity.serial, "saved", true, "needs_reset", true),
                      "the address mecom:%d is saved to flash, and the %s takes it at its next "
                      "reset or power cycle; the same command with --reset does that now",
                      address, identity.model);
}

int address_change(struct job *job, const char *text)
{
    const bool reset = option_given(job->call, "reset");
    sensorhal_device *moved = NULL;
    int address;
    int status = read_address(job->call, text, &address);

    if (status == EXIT_DONE)
        status = prompt_confirm(job->call, "This moves %s to the address mecom:%d.%s", job->title,
                                address,
                                reset ? " If that takes a reset, its outputs go off, and those "
                                        "that are enabled come on again."
                                      : "");
    if (status == EXIT_DONE)
        status = job_may_change();
    if (status == EXIT_DONE)
        status = job_outcome(
            job, option_given(job->call, "save")
                     ? sensorhal_mecom_save_address(job->device, address,
                                                    reset ? SENSORHAL_MECOM_ADDRESS_RESET : 0U,
                                                    &moved, &job->error)
                     : sensorhal_mecom_set_address(job->device, address, &moved, &job->error));
    if (status != EXIT_DONE)
        return status;
    return moved ? finish(job, moved, EXIT_DONE) : finish_before_reset(job, address);
}

static int change(struct job *job, void *unused)
{
    (void)unused;
    return address_change(job, job->call->arguments[0]);
}

struct call_out {
    int32_t type;
    int32_t serial;
    int address;
};

static int assign(struct job *job, void *context)
{
    const struct call_out *const out = context;
    sensorhal_device *moved = NULL;
    int status = prompt_confirm(job->call,
                                "This moves the device of type %d with serial %d to the address "
                                "mecom:%d.",
                                out->type, out->serial, out->address);

    if (status == EXIT_DONE)
        status = job_may_change();
    if (status == EXIT_DONE)
        status =
            job_outcome(job, sensorhal_mecom_assign_address(job->bus, out->type, out->serial,
                                                            out->address, &moved, &job->error));
    return status == EXIT_DONE ? finish(job, moved, job_save_if_asked(job, moved)) : status;
}

static int run_address(const struct invocation *call)
{
    const char *const type = option_text(call, "type");
    const char *const serial = option_text(call, "serial");
    struct call_out out = {0};
    const int status = read_address(call, call->arguments[0], &out.address);

    if (status != EXIT_DONE)
        return status;
    if (option_given(call, "reset") && (!option_given(call, "save") || type || serial))
        return usage_error(call, "--reset goes with --save, on a device that -a or -c chooses");
    if (!type && !serial)
        return job_on_device(call, change, NULL);
    if (!type || !serial || option_given(call, "address"))
        return usage_error(call, "choose the device by -a, or by both --type and --serial");
    out.type = number_after("TEC-", type, INT32_MAX);
    out.serial = number_after("", serial, INT32_MAX);
    if (out.type == 0 || out.serial == 0)
        return usage_error(call, "--type is like 1091 or TEC-1091, and --serial a number from 1");
    return job_on_line(call, assign, &out);
}

const struct command mecom_address_command = {
    .name = "address",
    .summary = "Give a device another address",
    .arguments = "NEW",
    .help = "NEW is from 1 to 254, and nothing may answer there yet. It asks first.\n"
            "\n"
            "With --type and --serial from its label, a TEC controller is reached even while it "
            "shares its address with others, as new ones do.",
    .examples = "sensorhal mecom address -p /dev/ttyUSB0 -a mecom:2 5 --save\n"
                "sensorhal mecom address -p /dev/ttyUSB0 --type 1091 --serial 112 5 --save",
    .options =
        (const struct command_option[]){
            {"type", .value = "NUMBER", .help = "The device's type, such as 1091"},
            {"serial", .value = "NUMBER", .help = "The device's serial number"},
            {"save", .help = "Save all its settings to flash, so that the address lasts"},
            {"reset", .help = "Then reset it, if it takes the address only so"},
            {0},
        },
    .groups = OPTIONS_DEVICE,
    .least_arguments = 1,
    .most_arguments = 1,
    .run = run_address,
};
