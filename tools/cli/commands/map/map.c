/* sensorhal map: prints a rig's Modbus tag list. */
#include "tools/cli/arguments/command.h"
#include "tools/cli/arguments/options.h"
#include "tools/cli/commands/map/tags.h"
#include "tools/cli/commands/shared/served.h"
#include "tools/cli/output/csv.h"
#include "tools/cli/output/jsonl.h"
#include "tools/cli/output/report.h"
#include "tools/cli/output/table.h"
#include "tools/cli/output/trace.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

enum format { FORMAT_TABLE, FORMAT_MARKDOWN, FORMAT_CSV, FORMAT_JSON };

enum column {
    COLUMN_NAME,
    COLUMN_UNIT_ID,
    COLUMN_ADDRESS,
    COLUMN_REFERENCE,
    COLUMN_TYPE,
    COLUMN_WORD_ORDER,
    COLUMN_UNIT,
    COLUMN_ACCESS,
    COLUMN_MIN,
    COLUMN_MAX,
    COLUMN_VALUES,
    COLUMN_SCALE, /* Only where the rig has a table. */
    COLUMNS
};

static const char *const keys[COLUMNS] = {
    "name", "unit_id", "address", "reference", "type",   "word_order",
    "unit", "access",  "min",     "max",       "values", "scale",
};
static const char *const headings[COLUMNS] = {
    "NAME", "UNIT ID", "ADDRESS", "REFERENCE", "TYPE",   "WORDS",
    "UNIT", "ACCESS",  "MIN",     "MAX",       "VALUES", "SCALE",
};
static const char layout[COLUMNS + 1] = "lrrlllllrrlr";

/* The columns on the right are the numbers. A reference is text, for its leading zeros. */
static bool is_number(enum column column)
{
    return layout[column] == 'r';
}

struct printer {
    enum format format;
    enum column columns;
    const char *word_order;
    struct table table;
    int status;
};

static void print_markdown_text(const char *text)
{
    for (const char *at = text; *at != '\0'; at++) {
        const bool within_word = *at == '_' && at > text && isalnum((unsigned char)at[-1]) &&
                                 isalnum((unsigned char)at[1]);

        if (strchr("<>&", *at))
            fputs(*at == '<' ? "&lt;" : *at == '>' ? "&gt;" : "&amp;", stdout);
        else
            printf("%s%c", strchr("\\|`*_[]~$", *at) && !within_word ? "\\" : "", *at);
    }
}

static int print_markdown_row(struct printer *printer, const char *const *cells)
{
    for (enum column column = COLUMN_NAME; column < printer->columns; column++) {
        fputs("| ", stdout);
        print_markdown_text(cells[column]);
        putchar(' ');
    }
    puts("|");
    return EXIT_DONE;
}

static int print_table_row(struct printer *printer, const char *const *cells)
{
    table_row(&printer->table, cells);
    return EXIT_DONE;
}

static int print_csv_row(struct printer *printer, const char *const *cells)
{
    for (enum column column = COLUMN_NAME; column < printer->columns; column++) {
        if (is_number(column))
            fputs(cells[column], stdout);
        else
            csv_write_text(stdout, cells[column]);
        putchar(column + 1 < printer->columns ? ',' : '\n');
    }
    return EXIT_DONE;
}

static int print_json_row(struct printer *printer, const char *const *cells)
{
    json_t *const object = json_object();

    for (enum column column = COLUMN_NAME; column < printer->columns; column++) {
        const char *const text = *cells[column] != '\0' ? cells[column] : NULL;
        double number;
        const bool numeric =
            is_number(column) && sensorhal_number_parse(text, &number, NULL) == SENSORHAL_OK;

        if (json_object_set_new(object, keys[column],
                                numeric ? to_json_number(number) : to_json_text(text)) != 0) {
            json_decref(object);
            return report_out_of_memory();
        }
    }
    return jsonl_print(object);
}

static void print_row(struct printer *printer, const char *const *cells)
{
    static int (*const printers[])(struct printer *, const char *const *) = {
        [FORMAT_TABLE] = print_table_row,
        [FORMAT_MARKDOWN] = print_markdown_row,
        [FORMAT_CSV] = print_csv_row,
        [FORMAT_JSON] = print_json_row,
    };

    if (printer->status == EXIT_DONE)
        printer->status = printers[printer->format](printer, cells);
}

static const char *format_limit(double limit, char *text)
{
    return isfinite(limit) ? sensorhal_number_format(limit, 0, text) : "";
}

static void print_tag(const struct tag *tag, void *user)
{
    struct printer *const printer = user;
    char numbers[COLUMNS][SENSORHAL_NUMBER_SIZE];
    const char *const cells[COLUMNS] = {
        tag->name,
        sensorhal_number_format(tag->unit_id, 0, numbers[COLUMN_UNIT_ID]),
        sensorhal_number_format(tag->address, 0, numbers[COLUMN_ADDRESS]),
        numbers[COLUMN_REFERENCE],
        tag->type == TAG_COIL ? "coil"
                              : sensorhal_register_type_name((sensorhal_register_type)tag->type),
        tag->type == TAG_FLOAT32 || tag->type == TAG_INT32 || tag->type == TAG_UINT32
            ? printer->word_order
            : "",
        tag->unit ? tag->unit : "",
        !tag->writable  ? "read"
        : tag->readable ? "read-write"
                        : "write",
        format_limit(tag->minimum, numbers[COLUMN_MIN]),
        format_limit(tag->maximum, numbers[COLUMN_MAX]),
        tag->values,
        tag->scale != 0 ? sensorhal_number_format(tag->scale, 0, numbers[COLUMN_SCALE]) : "",
    };

    /* The Modicon numbering counts from 1, after a digit for the table. */
    snprintf(numbers[COLUMN_REFERENCE], SENSORHAL_NUMBER_SIZE, "%d%04d",
             tag->type == TAG_COIL ? 0 : 4, tag->address + 1);
    print_row(printer, cells);
}

static int print_map(const sensorhal_rig *rig, const sensorhal_table *only, enum format format)
{
    const enum column columns = sensorhal_rig_table_count(rig) > 0 ? COLUMNS : COLUMN_SCALE;
    char shown[sizeof layout];
    struct printer printer = {
        .format = format,
        .columns = columns,
        .word_order = sensorhal_rig_setting(rig, "gateway", "word_order"),
        .table = {.layout = shown},
    };

    snprintf(shown, sizeof shown, "%.*s", (int)columns, layout);
    if (format != FORMAT_JSON)
        print_row(&printer, format == FORMAT_CSV ? keys : headings);
    for (enum column column = COLUMN_NAME; format == FORMAT_MARKDOWN && column < columns; column++)
        printf("|%s%s", is_number(column) ? "--:" : "---", column + 1 < columns ? "" : "|\n");
    if (only)
        tags_list_table(only, print_tag, &printer);
    else
        tags_list(rig, print_tag, &printer);
    return format == FORMAT_TABLE ? table_print(&printer.table, stdout) : printer.status;
}

static int learn_model(const struct invocation *call, sensorhal_device *device)
{
    sensorhal_identity identity;
    sensorhal_error error;

    sensorhal_device_get_identity(device, &identity);
    if (identity.model[0] != '\0')
        return EXIT_DONE;
    if (call->trace)
        sensorhal_bus_set_trace(sensorhal_device_bus(device), report_trace, NULL);
    if (sensorhal_device_connect(device, &error) == SENSORHAL_OK)
        return EXIT_DONE;

    const int status = report_error(&error);
    report("with a \"model\" line in [device %s], the device need not be asked",
           sensorhal_device_name(device));
    return status;
}

/* Comes before any output, so that no tag list is imported with a device missing. */
static int learn_models(const struct invocation *call, const sensorhal_rig *rig)
{
    sensorhal_device *device;
    size_t served = 0;
    int status = EXIT_DONE;

    for (size_t i = 0; status == EXIT_DONE && (device = sensorhal_rig_device(rig, i)); i++) {
        if (!is_served(rig, device)) {
            report("device %s has no \"unit\", so it has no tags", sensorhal_device_name(device));
            continue;
        }
        status = learn_model(call, device);
        served++;
    }
    if (served == 0 && sensorhal_rig_table_count(rig) == 0)
        return report_failure(EXIT_USAGE, "give each device a Modbus unit, as in \"unit = 1\"");
    return status;
}

/* Leaves `*table` NULL without --table. */
static int choose_table(const struct invocation *call, const sensorhal_rig *rig,
                        const sensorhal_table **table)
{
    const char *const name = option_text(call, "table");

    *table = NULL;
    for (size_t i = 0; name && (*table = sensorhal_rig_table(rig, i)); i++) {
        if (strcasecmp(sensorhal_table_name(*table), name) == 0)
            return EXIT_DONE;
    }
    return name ? report_failure(
                      EXIT_USAGE,
                      "the rig file has no [table %s]; \"sensorhal check\" lists its tables", name)
                : EXIT_DONE;
}

static int run(const struct invocation *call)
{
    static const char *const formats[] = {"table", "markdown", "csv", NULL};
    const char *path;
    int format = call->json ? FORMAT_JSON : FORMAT_TABLE;
    sensorhal_error error;
    sensorhal_rig *rig;
    const sensorhal_table *only;

    if (!option_rig_file(call, &path))
        return EXIT_USAGE;
    if (call->json && option_given(call, "format"))
        return usage_error(call, "give --format or --json, not both");
    if (!option_choice(call, "format", formats, &format))
        return EXIT_USAGE;
    if (sensorhal_rig_open(path, &rig, &error) != SENSORHAL_OK)
        return report_error(&error);

    int status = choose_table(call, rig, &only);
    if (status == EXIT_DONE)
        status = learn_models(call, rig);
    if (status == EXIT_DONE)
        status = print_map(rig, only, (enum format)format);
    sensorhal_rig_close(rig);
    return status;
}

static const struct command_option options[] = {
    {.name = "format", .value = "table|markdown|csv", .help = "how to print it (default: table)"},
    {.name = "table", .value = "NAME", .help = "list only this [table] of the rig file"},
    {0},
};

const struct command map_command = {
    .name = "map",
    .summary = "Print a rig's Modbus tag list, for a SCADA import",
    .arguments = "[RIG]",
    .help = "Lists each point that is polled or writable, with its quality register, and each "
            "channel's age, enable register, coil and action register. ADDRESS counts from 0, as "
            "on the wire; REFERENCE is the same as a 4xxxx number, or 0xxxx for a coil. A quality "
            "is 0 absent, 1 good, 2 uncertain, 3 bad or 4 offline. The entries of each [table] "
            "follow, with their SCALE.\n\n"
            "A device with a \"model\" in the rig file is not touched, and is listed with all "
            "that its model can have. Any other is asked what it is, which only reads.",
    .examples = "sensorhal map -c rig.ini\n"
                "sensorhal map -c rig.ini --format csv > tags.csv\n"
                "sensorhal map -c rig.ini --table plc",
    .options = options,
    .groups = OPTIONS_RIG,
    .most_arguments = 1,
    .run = run,
    .rank = 120,
};
