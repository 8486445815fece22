/* sensorhal mecom get and set: read and change any parameter. */
#include "tools/cli/commands/mecom/address.h"
#include "tools/cli/commands/mecom/mecom.h"
#include "tools/cli/output/table.h"
#include "tools/common/json.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { USUAL_TEXT_SIZE = 32768 };

struct value {
    sensorhal_mecom_parameter parameter;
    char name[2 * SENSORHAL_NAME_SIZE]; /* "kp:1" */
    char *text;
};

static int describe(struct job *job, const char *name, struct value *value)
{
    const sensorhal_mecom_parameter *const parameter = &value->parameter;
    const int status = job_outcome(
        job, sensorhal_mecom_describe(job->device, name, &value->parameter, &job->error));

    if (status == EXIT_DONE && parameter->name[0] != '\0')
        snprintf(value->name, sizeof value->name, "%s:%d", parameter->name, parameter->instance);
    else if (status == EXIT_DONE)
        snprintf(value->name, sizeof value->name, "%d:%d", parameter->id, parameter->instance);
    return status;
}

/* The caller frees the text in any case. */
static int read_text(struct job *job, struct value *value)
{
    sensorhal_status status = SENSORHAL_E_RANGE;
    size_t length = USUAL_TEXT_SIZE;

    for (size_t size = 0; status == SENSORHAL_E_RANGE && length >= size;) {
        size = 2 * length;
        free(value->text);
        value->text = malloc(size);
        if (!value->text)
            return report_out_of_memory();
        status = sensorhal_mecom_get_text(job->device, value->name, value->text, size, &length,
                                          &job->error);
    }
    return job_outcome(job, status);
}

/* Returns the number that `*text` starts with, and moves on past it. */
static json_t *take_number(int32_t type, char **text)
{
    if (type != SENSORHAL_MECOM_FLOAT32 && type != SENSORHAL_MECOM_DOUBLE64)
        return json_integer(strtoll(*text, text, 10));

    const double number = strtod(*text, text);
    return type == SENSORHAL_MECOM_DOUBLE64 && isfinite(number) ? json_real(number)
                                                                : to_json_number(number);
}

static json_t *json_of(const struct value *value)
{
    char *text = value->text;

    if (value->parameter.type == SENSORHAL_MECOM_LATIN1)
        return to_json_text(text);
    if (!(value->parameter.flags & SENSORHAL_MECOM_BIG))
        return take_number(value->parameter.type, &text);

    json_t *const array = json_array();
    while (*text != '\0')
        json_array_append_new(array, take_number(value->parameter.type, &text));
    return array;
}

/* A single number that the device gives as NaN is shown, and counts as bad quality. */
static int show(const struct job *job, const struct value *value, struct table *table)
{
    const sensorhal_mecom_parameter *const parameter = &value->parameter;
    const double number = parameter->flags & SENSORHAL_MECOM_BIG ? 0 : strtod(value->text, NULL);
    const char *const label = sensorhal_mecom_label(parameter, number);
    const int quality = isfinite(number) ? EXIT_DONE : EXIT_FAILED;

    if (job->call->json) {
        json_t *const fields =
            json_pack("{s:s?, s:i, s:i, s:s, s:o, s:s, s:o}", "parameter",
                      parameter->name[0] != '\0' ? parameter->name : NULL, "id", parameter->id,
                      "instance", parameter->instance, "type",
                      sensorhal_mecom_type_name((sensorhal_mecom_type)parameter->type), "value",
                      json_of(value), "unit", parameter->unit, "text",
                      to_json_text(label ? label : value->text));

        return exit_status_worst(quality, job_result(job, fields, "%s", value->name));
    }
    table_cell(table, "%s", value->name);
    if (label)
        table_cell(table, "%s (%s)", label, value->text);
    else
        table_cell(table, "%s%s%s", value->text, parameter->unit[0] != '\0' ? " " : "",
                   parameter->unit);
    return quality;
}

static int get_all(struct job *job, void *unused)
{
    struct table table = {.layout = "ll"};
    int worst = EXIT_DONE;

    (void)unused;
    for (const char **name = job->call->arguments; *name && worst < EXIT_NO_ANSWER; name++) {
        struct value value = {0};
        int status = describe(job, *name, &value);

        if (status == EXIT_DONE)
            status = read_text(job, &value);
        if (status == EXIT_DONE)
            status = show(job, &value, &table);
        free(value.text);
        worst = exit_status_worst(worst, status);
    }
    return exit_status_worst(worst, table_print(&table, stdout));
}

/* What cannot be read back, or would not tell anything, is only reported as acknowledged. */
static int show_written(struct job *job, struct value *value)
{
    const sensorhal_mecom_parameter *const parameter = &value->parameter;
    struct table table = {.layout = "ll"};

    if (parameter->flags & SENSORHAL_MECOM_READABLE &&
        !(parameter->flags & SENSORHAL_MECOM_TRIGGER)) {
        if (read_text(job, value) == EXIT_DONE) {
            const int status = show(job, value, &table);

            return exit_status_worst(status, table_print(&table, stdout));
        }
        report("%s is set, but could not be read back", value->name);
    }
    return job_result(job,
                      json_pack("{s:s?, s:i, s:i}", "parameter",
                                parameter->name[0] != '\0' ? parameter->name : NULL, "id",
                                parameter->id, "instance", parameter->instance),
                      "%s written", value->name);
}

/* Release 0.1.0 knew no address on these families, and wrote its ID like any other. */
static bool is_plain_write(const struct job *job, const char *name)
{
    sensorhal_identity identity;

    sensorhal_device_get_identity(job->device, &identity);
    return *name >= '0' && *name <= '9' &&
           (strcmp(identity.driver, "ldd130x") == 0 || strcmp(identity.driver, "ldd112x") == 0);
}

static int set_one(struct job *job, void *unused)
{
    const char *const name = job->call->arguments[0];
    const char *const text = job->call->arguments[1];
    struct value value = {0};
    int status = describe(job, name, &value);

    (void)unused;
    if (status == EXIT_DONE && strcmp(value.parameter.name, "address") == 0 &&
        !is_plain_write(job, name))
        return address_change(job, text);
    if (status == EXIT_DONE)
        status = job_may_change();
    if (status == EXIT_DONE)
        status = job_outcome(job, sensorhal_mecom_set_text(job->device, name, text, &job->error));
    if (status == EXIT_DONE && value.parameter.name[0] != '\0' &&
        !(value.parameter.flags & SENSORHAL_MECOM_TRIGGER))
        job_tell_caveat(job, value.name);
    if (status == EXIT_DONE)
        status = show_written(job, &value);
    free(value.text);
    return status;
}

static int run_get(const struct invocation *call)
{
    return job_on_device(call, get_all, NULL);
}

static int run_set(const struct invocation *call)
{
    return job_on_device(call, set_one, NULL);
}

const struct command mecom_get_command = {
    .name = "get",
    .summary = "Read parameters by name or ID",
    .arguments = "NAME|ID[:INSTANCE]...",
    .help = "The instance is mostly the channel, and 1 if left out. An ID that no table has works "
            "too, on any MeCom device that tells its type.",
    .examples = "sensorhal mecom get -p /dev/ttyUSB0 kp ti td\n"
                "sensorhal mecom get -c rig.ini -d oven 1000:2 display_text:1",
    .groups = OPTIONS_DEVICE,
    .least_arguments = 1,
    .most_arguments = ANY_NUMBER,
    .run = run_get,
};

const struct command mecom_set_command = {
    .name = "set",
    .summary = "Change a parameter by name or ID",
    .arguments = "NAME|ID[:INSTANCE] VALUE",
    .help = "VALUE is a number, a number with a unit of the same kind, a value's name, a text, or "
            "an array as numbers between spaces. It is checked against the device's limits and "
            "the rig file's before it is sent. What is shown is read back from the device.",
    .examples = "sensorhal mecom set -p /dev/ttyUSB0 hr_conversion pt100\n"
                "sensorhal mecom set -p /dev/ttyUSB0 4040:2 0.05\n"
                "sensorhal mecom set -p /dev/ttyUSB0 display_text:1 \"Oven 3\"",
    .groups = OPTIONS_DEVICE,
    .least_arguments = 2,
    .most_arguments = 2,
    .run = run_set,
};
