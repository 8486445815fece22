/* sensorhal mecom list: search the tables of parameters. */
#include "tools/cli/arguments/options.h"
#include "tools/cli/commands/mecom/mecom.h"
#include "tools/cli/output/table.h"
#include "tools/cli/output/terminal.h"

#include <string.h>

enum { NAMES_MAX = 1024, TEXT_SIZE = 512 };

struct listing {
    const struct invocation *call;
    const char *word;
    const char *family;
    struct table table;
    size_t matches;
    int status;
    /* Those that did not match, for a suggestion. */
    char names[NAMES_MAX][SENSORHAL_NAME_SIZE];
    size_t name_count;
};

static const char *access_of(const sensorhal_mecom_parameter *parameter)
{
    return parameter->flags & SENSORHAL_MECOM_TRIGGER    ? "trigger"
           : parameter->flags & SENSORHAL_MECOM_SETTING  ? "setting"
           : parameter->flags & SENSORHAL_MECOM_WRITABLE ? "write"
                                                         : "read";
}

static json_t *json_version(uint32_t version)
{
    return version == 0 ? json_null() : json_sprintf("%u.%02u", version / 100, version % 100);
}

static json_t *json_row(const char *family, const sensorhal_mecom_parameter *parameter)
{
    json_t *const values = json_object();

    for (int i = 0; parameter->labels && parameter->labels[i]; i++) {
        if (sensorhal_mecom_label(parameter, i))
            json_object_set_new(values, parameter->labels[i], json_integer(i));
    }
    return json_pack("{s:s, s:s, s:i, s:s, s:s, s:s, s:s, s:o, s:o, s:o}", "family", family,
                     "parameter", parameter->name, "id", parameter->id, "type",
                     sensorhal_mecom_type_name((sensorhal_mecom_type)parameter->type), "unit",
                     parameter->unit, "access", access_of(parameter), "description",
                     parameter->description, "values", values, "since_firmware",
                     json_version(parameter->since_firmware), "before_firmware",
                     json_version(parameter->before_firmware));
}

static size_t add_version(char *text, size_t used, const char *word, uint32_t version)
{
    if (version != 0 && used < TEXT_SIZE)
        snprintf(text + used, TEXT_SIZE - used, " [%s %u.%02u]", word, version / 100,
                 version % 100);
    return strlen(text);
}

static void describe(const sensorhal_mecom_parameter *parameter, char text[TEXT_SIZE])
{
    size_t used = (size_t)snprintf(text, TEXT_SIZE, "%s", parameter->description);

    for (int i = 0; parameter->labels && parameter->labels[i]; i++) {
        if (sensorhal_mecom_label(parameter, i))
            snprintf(text + used, TEXT_SIZE - used, "%s %d %s", i == 0 ? ":" : ",", i,
                     parameter->labels[i]);
        used = strlen(text);
    }
    used = add_version(text, used, "from", parameter->since_firmware);
    add_version(text, used, "before", parameter->before_firmware);
}

static void add_row(const sensorhal_mecom_parameter *parameter, void *user)
{
    struct listing *const listing = user;
    const char *const word = listing->word;
    char text[TEXT_SIZE];
    char id[16];

    snprintf(id, sizeof id, "%d", (int)parameter->id);
    describe(parameter, text);
    if (word && (word[strspn(word, "0123456789")] == '\0'
                     ? strcmp(word, id) != 0
                     : !strcasestr(parameter->name, word) && !strcasestr(text, word))) {
        if (listing->name_count < NAMES_MAX)
            memcpy(listing->names[listing->name_count++], parameter->name, SENSORHAL_NAME_SIZE);
        return;
    }
    listing->matches++;
    if (listing->call->json)
        listing->status =
            exit_status_worst(listing->status, jsonl_print(json_row(listing->family, parameter)));
    else
        table_row(
            &listing->table,
            (const char *const[]){listing->family, id, parameter->name,
                                  sensorhal_mecom_type_name((sensorhal_mecom_type)parameter->type),
                                  access_of(parameter), parameter->unit, text});
}

static int list_device(struct job *job, void *context)
{
    struct listing *const listing = context;
    sensorhal_identity identity;

    sensorhal_device_get_identity(job->device, &identity);
    listing->family = identity.driver;

    const sensorhal_status status =
        sensorhal_mecom_list(job->device, add_row, listing, &job->error);
    listing->family = NULL;
    return job_outcome(job, status);
}

static int list_families(struct listing *listing)
{
    const char *const only = option_text(listing->call, "family");
    sensorhal_error error;

    for (size_t i = 0; (listing->family = only && i == 0 ? only : sensorhal_mecom_family(i)); i++) {
        if (sensorhal_mecom_list_family(listing->family, add_row, listing, &error) != SENSORHAL_OK)
            return report_error(&error);
        if (only)
            break;
    }
    return EXIT_DONE;
}

static int no_match(const struct listing *listing)
{
    const char *names[NAMES_MAX];

    for (size_t i = 0; i < listing->name_count; i++)
        names[i] = listing->names[i];

    const int nearest = sensorhal_name_suggest(listing->word, names, listing->name_count);
    if (nearest < 0)
        return report_failure(EXIT_FAILED, "no parameter matches \"%s\"", listing->word);
    return report_failure(EXIT_FAILED, "no parameter matches \"%s\"; did you mean %s?",
                          listing->word, names[nearest]);
}

static int run_list(const struct invocation *call)
{
    const bool of_device = option_given(call, "port") || option_given(call, "config") ||
                           option_given(call, "address") || option_given(call, "device");
    struct listing listing = {call, call->arguments[0], .table.layout = "lrlllll"};

    if (of_device && option_given(call, "family"))
        return usage_error(call, "give a device or --family, not both");
    if (!call->json)
        table_row(&listing.table, (const char *const[]){"FAMILY", "ID", "NAME", "TYPE", "ACCESS",
                                                        "UNIT", "DESCRIPTION"});

    int status = of_device ? job_on_device(call, list_device, &listing) : list_families(&listing);
    if (status == EXIT_DONE && listing.matches == 0)
        status = no_match(&listing);
    if (status == EXIT_DONE && !call->json)
        status = table_print(&listing.table, stdout);
    table_clear(&listing.table);
    return exit_status_worst(status, listing.status);
}

const struct command mecom_list_command = {
    .name = "list",
    .summary = "Search the parameters by name, description or ID",
    .arguments = "[WORD]",
    .help = "With a device, it lists what that model and firmware has. Without one, it lists every "
            "family's table. A setting is what a backup holds; writing a trigger starts something.",
    .examples = "sensorhal mecom list --family tec fan\n"
                "sensorhal mecom list -p /dev/ttyUSB0 3000",
    .options =
        (const struct command_option[]){
            {"family", .value = "NAME",
             .help = "List one family's table: tec, ldd1321, ldd130x, ldd112x or rmm1182"},
            {0},
        },
    .groups = OPTIONS_DEVICE,
    .most_arguments = 1,
    .run = run_list,
};
