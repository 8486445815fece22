/* What the msp subcommands share. */
#include "tools/cli/commands/msp/instrument.h"

#include "tools/cli/arguments/options.h"
#include "tools/cli/arguments/selection.h"
#include "tools/common/json.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

int instrument_check(const struct instrument *instrument, sensorhal_status status)
{
    return status == SENSORHAL_OK ? EXIT_DONE : report_error(&instrument->error);
}

static int add_channel(struct instrument *instrument, int channel)
{
    for (size_t i = 0; i < instrument->count; i++) {
        if (instrument->channels[i] == channel)
            return usage_error(instrument->call, "%s is named twice", instrument->names[i]);
    }
    if (instrument->count < INSTRUMENT_CHANNELS &&
        sensorhal_device_channel_name(instrument->device, channel,
                                      instrument->names[instrument->count]))
        instrument->channels[instrument->count++] = channel;
    return EXIT_DONE;
}

static int add_named_channel(struct instrument *instrument, const struct selection *selection,
                             const char *name)
{
    const char *const device = sensorhal_device_name(instrument->device);
    const size_t length = strlen(device);
    int channel;

    /* As everywhere, a rig's channel may go by its whole name. */
    if (selection->rig && strncmp(name, device, length) == 0 && name[length] == '.')
        name += length + 1;
    if (sensorhal_device_find_channel(instrument->device, name, &channel, &instrument->error) !=
        SENSORHAL_OK)
        return report_error(&instrument->error);
    return add_channel(instrument, channel);
}

static int choose_channels(struct instrument *instrument, const struct selection *selection,
                           size_t named)
{
    const struct invocation *const call = instrument->call;
    int status = EXIT_DONE;

    for (size_t i = 0; i < named && i < call->argument_count && status == EXIT_DONE; i++)
        status = add_named_channel(instrument, selection, call->arguments[i]);
    if (named == 0 || call->argument_count > 0)
        return status;
    for (int channel = 0; channel < INSTRUMENT_CHANNELS; channel++) {
        sensorhal_point_info info;

        if (sensorhal_device_point_info(instrument->device, SENSORHAL_MEASUREMENT(channel, 0),
                                        &info))
            add_channel(instrument, channel);
    }
    return instrument->count > 0
               ? EXIT_DONE
               : report_failure(EXIT_FAILED, "%s measures nothing", instrument->title);
}

/* With a rig and no -d, a channel such as "inlet.p1" chooses its device. */
static int choose_device(struct instrument *instrument, const struct selection *selection,
                         bool by_channel)
{
    const char *const first = instrument->call->arguments[0];
    struct chosen_device *chosen;
    sensorhal_msp_summary summary;
    sensorhal_identity identity;
    const char *rest;
    int status = by_channel && first && strchr(first, '.')
                     ? selection_split(selection, first, &chosen, &rest)
                     : selection_only(selection, &chosen);

    if (status == EXIT_DONE)
        status = selection_connect(chosen);
    if (status != EXIT_DONE)
        return status;
    instrument->device = chosen->device;
    sensorhal_device_get_identity(chosen->device, &identity);
    snprintf(instrument->title, sizeof instrument->title, "%s (%s, serial %s)",
             sensorhal_device_name(chosen->device), identity.model, identity.serial);
    /* Another family's device is turned away here, before any question is asked about it. */
    return instrument_check(
        instrument, sensorhal_msp_read_summary(chosen->device, &summary, &instrument->error));
}

int instrument_run(const struct invocation *call, int named, instrument_fn *work, void *context)
{
    struct instrument instrument = {.call = call};
    struct selection selection;
    int64_t procedure = 0;

    if (!option_integer(call, "procedure", 0, UINT8_MAX, &procedure))
        return EXIT_USAGE;
    instrument.procedure = (int)procedure;

    int status = selection_open(call, &selection);
    if (status == EXIT_DONE)
        status = choose_device(&instrument, &selection, named != 0);
    if (status == EXIT_DONE)
        status = choose_channels(&instrument, &selection,
                                 named == ALL_ARGUMENTS ? SIZE_MAX : (size_t)named);
    if (status == EXIT_DONE)
        status = work(&instrument, context);
    selection_close(&selection);
    return status;
}

int instrument_print(const struct instrument *instrument, size_t index, json_t *fields)
{
    json_t *line =
        json_pack("{s:o, s:s*}", "device", to_json_text(sensorhal_device_name(instrument->device)),
                  "channel", index < instrument->count ? instrument->names[index] : NULL);

    if (json_object_update(line, fields) != 0) {
        json_decref(line);
        line = NULL;
    }
    json_decref(fields);
    return jsonl_print(line);
}

bool quantity_parse(const char *text, const char *unit, double *value, sensorhal_error *error)
{
    char number[SENSORHAL_NUMBER_SIZE];
    char *rest;

    /* This only finds where the number ends. The library, which is stricter, reads it. */
    (void)strtod(text, &rest);

    const size_t length = (size_t)(rest - text);
    rest += strspn(rest, " ");
    if (length == 0 || length >= sizeof number || strchr(",.0123456789", *rest))
        return sensorhal_number_parse(text, value, error) == SENSORHAL_OK;
    snprintf(number, sizeof number, "%.*s", (int)length, text);
    return sensorhal_number_parse(number, value, error) == SENSORHAL_OK &&
           sensorhal_unit_convert(*value, rest, unit, value, error) == SENSORHAL_OK;
}

/* Below 0 decimals the guide asks for scientific notation, where no zero passes for a digit. */
const char *digits_format(double value, int decimals, char text[SENSORHAL_NUMBER_SIZE])
{
    enum { FLOAT_DECIMALS = 8 };
    const double step = pow(10, -decimals);

    if (!isfinite(value))
        return "-";
    if (decimals >= 0)
        return sensorhal_number_format(value, step, text);

    const double steps = round(value / step);
    const int after_first = steps == 0 ? 0 : (int)floor(log10(fabs(steps)));
    snprintf(text, SENSORHAL_NUMBER_SIZE, "%.*e",
             after_first < FLOAT_DECIMALS ? after_first : FLOAT_DECIMALS,
             steps == 0 ? 0 : steps * step);
    return text;
}

int recal_give_up(struct instrument *instrument, sensorhal_msp_recal *recal, bool quietly)
{
    const int status =
        instrument_check(instrument, sensorhal_msp_recal_abort(recal, &instrument->error));

    if (status != EXIT_DONE)
        report("%s may still be in the recalibration; once it answers, run \"sensorhal msp "
               "recal-abort %s\" on it",
               instrument->title, instrument->names[0]);
    else if (!quietly)
        report("aborted: the calibration of %s is as it was", instrument->names[0]);
    sensorhal_msp_recal_close(recal);
    return status;
}
