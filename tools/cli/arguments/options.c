/* The options that a command takes, and the values that they were given. */
#include "tools/cli/arguments/options.h"

#include "tools/cli/output/report.h"
#include "tools/common/clock.h"
#include "tools/common/count.h"

#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

static const struct {
    unsigned group; /* 0 for every command. */
    struct command_option option;
} shared[] = {
    {OPTIONS_PORT,
     {"port", 'p', "PORT",
      "The port: /dev/ttyUSB0, /dev/ttyUSB0@115200, tcp://host:50000, rfc2217://host:2217, "
      "can:can0, slcan:/dev/ttyACM0, i2c:/dev/i2c-1, "
      "spi:/dev/spidev0.0, or modbus://host:502 for a running gateway",
      false}},
    {OPTIONS_PORT,
     {"address", 'a', "ADDRESS",
      "The device on it: mecom:2, canopen:10, msp:0x40, msp:0x28.0xf0.0x40, or unit:3 behind a "
      "gateway (default: the only one there)",
      false}},
    {OPTIONS_RIG, {"config", 'c', "RIG", "The rig file", false}},
    {OPTIONS_RIG_DEVICE, {"device", 'd', "DEVICE", "One device of the rig file, by name", false}},
    {OPTIONS_ANSWER_TIMEOUT,
     {"answer-timeout", 0, "TIME",
      "How long a device may take to answer (default: 100ms, or the rig file's)", false}},
    {0, {"json", 0, NULL, "Print one JSON object a line", false}},
    {0, {"trace", 0, NULL, "Show every frame on standard error", false}},
    {0, {"yes", 'y', NULL, "Do not ask for confirmation", false}},
    {0, {"help", 'h', NULL, "Show how to use the command", false}},
    {0, {"version", 0, NULL, "Show the version", false}},
};

enum { SHARED_COUNT = COUNT_OF(shared) };

size_t options_list(const struct command *command,
                    const struct command_option *options[OPTIONS_MAX])
{
    size_t count = 0;

    for (const struct command_option *own = command->options;
         own && own->name && count < OPTIONS_MAX - SHARED_COUNT; own++)
        options[count++] = own;
    for (size_t i = 0; i < SHARED_COUNT; i++) {
        if (shared[i].group == 0 || (shared[i].group & command->groups))
            options[count++] = &shared[i].option;
    }
    return count;
}

bool option_is_universal(const struct command_option *option)
{
    for (size_t i = 0; i < SHARED_COUNT; i++) {
        if (option == &shared[i].option)
            return shared[i].group == 0;
    }
    return false;
}

bool option_needs_value(const struct command_option *option)
{
    return option->value && strncmp(option->value, "[=", 2) != 0;
}

bool word_is_option(const char *word)
{
    return word[0] == '-' && word[1] != '\0' && !strchr("0123456789.,", word[1]) &&
           strcasecmp(word, "-inf") != 0;
}

const struct command_option *options_find(const struct command *command, const char *word,
                                          const char **attached)
{
    const struct command_option *options[OPTIONS_MAX];
    const size_t count = options_list(command, options);

    for (size_t i = 0; i < count; i++) {
        const size_t length = strlen(options[i]->name);

        if (word[1] == '-' && strncmp(word + 2, options[i]->name, length) == 0 &&
            (word[2 + length] == '\0' || word[2 + length] == '=')) {
            *attached = word[2 + length] == '=' ? word + 3 + length : NULL;
            return options[i];
        }
        if (word[1] == options[i]->letter && (word[2] == '\0' || options[i]->value)) {
            *attached = word[2] == '\0' ? NULL : word + 2 + (word[2] == '=');
            return options[i];
        }
    }
    return NULL;
}

size_t subcommands_list(const struct command *command,
                        const struct command *listed[SUBCOMMANDS_MAX])
{
    size_t count = 0;

    for (const struct command *const *next = command->subcommands;
         next && *next && count < SUBCOMMANDS_MAX; next++) {
        if ((*next)->rank < 0)
            continue;

        size_t at = count++;
        for (; at > 0 && listed[at - 1]->rank > (*next)->rank; at--)
            listed[at] = listed[at - 1];
        listed[at] = *next;
    }
    return count;
}

const char *option_text_at(const struct invocation *call, const char *name, size_t index)
{
    for (size_t i = 0; i < call->option_count; i++) {
        if (strcmp(call->options[i].option->name, name) == 0 && index-- == 0)
            return call->options[i].value;
    }
    return NULL;
}

const char *option_text(const struct invocation *call, const char *name)
{
    return option_text_at(call, name, 0);
}

bool option_given(const struct invocation *call, const char *name)
{
    return option_text(call, name) != NULL;
}

bool option_integer(const struct invocation *call, const char *name, int64_t least, int64_t most,
                    int64_t *value)
{
    const char *const text = option_text(call, name);
    char *end;

    if (!text)
        return true;
    errno = 0;

    const intmax_t number = strtoimax(text, &end, strncasecmp(text, "0x", 2) == 0 ? 16 : 10);
    if (end == text || *end != '\0' || errno != 0 || number < least || number > most) {
        usage_error(call, "--%s takes a whole number from %" PRId64 " to %" PRId64 ", not \"%s\"",
                    name, least, most, text);
        return false;
    }
    *value = number;
    return true;
}

bool option_duration(const struct invocation *call, const char *name, int64_t *value_ns)
{
    const char *const text = option_text(call, name);
    sensorhal_error error;

    if (!text || sensorhal_duration_parse(text, NS_PER_S, value_ns, &error) == SENSORHAL_OK)
        return true;
    usage_error(call, "--%s: %s", name, error.message);
    return false;
}

bool option_choice(const struct invocation *call, const char *name, const char *const *choices,
                   int *value)
{
    const char *const text = option_text(call, name);
    char list[256] = "";

    if (!text)
        return true;
    for (int i = 0; choices[i]; i++) {
        const size_t used = strlen(list);
        const char *const separator = choices[i + 1] ? ", " : " or ";

        if (strcasecmp(text, choices[i]) == 0) {
            *value = i;
            return true;
        }
        snprintf(list + used, sizeof list - used, "%s%s", i == 0 ? "" : separator, choices[i]);
    }
    usage_error(call, "--%s takes %s, not \"%s\"", name, list, text);
    return false;
}

int usage_error(const struct invocation *call, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    report_v(format, arguments);
    va_end(arguments);
    fprintf(stderr, "Try \"%s --help\".\n", call->path);
    return EXIT_USAGE;
}

bool option_rig_file(const struct invocation *call, const char **path)
{
    const bool by_option = option_given(call, "config");

    *path = by_option ? option_text(call, "config") : call->arguments[0];
    if (by_option && call->arguments[0])
        usage_error(call, "unexpected \"%s\": -c has named the rig file", call->arguments[0]);
    else if (!*path)
        usage_error(call, "name the rig file, as RIG or with -c RIG; \"sensorhal probe "
                          "--write-config rig.ini\" writes one");
    return *path && !(by_option && call->arguments[0]);
}
