/*
 * The command line's parser. It is not getopt_long(), which takes "-5" for an option, accepts
 * abbreviations that a later option would break, and cannot look for the command word first.
 */
#include "tools/cli/arguments/parse.h"

#include "tools/cli/arguments/options.h"
#include "tools/cli/output/report.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* NOLINTNEXTLINE(misc-no-recursion): as deep as commands are nested. */
static const struct command_option *find_below(const struct command *command, const char *word,
                                               const char **attached)
{
    const struct command_option *option = options_find(command, word, attached);

    for (const struct command *const *next = command->subcommands; !option && next && *next; next++)
        option = find_below(*next, word, attached);
    return option;
}

/* Returns where the first argument would stand if the words were meant for `command`. */
static size_t first_argument(const struct command *root, const struct command *command,
                             const char *const *words, size_t count)
{
    bool options_ended = false;

    for (size_t i = 0; i < count; i++) {
        const char *attached = NULL;

        if (!words[i])
            continue;
        if (options_ended || !word_is_option(words[i]))
            return i;
        options_ended = strcmp(words[i], "--") == 0;

        const struct command_option *option = find_below(command, words[i], &attached);
        if (!option)
            option = find_below(root, words[i], &attached);
        if (option && option_needs_value(option) && !attached)
            i++;
    }
    return count;
}

void parse_command(const struct command *root, const char **words, size_t count,
                   struct invocation *call)
{
    *call = (struct invocation){.root = root, .command = root};
    snprintf(call->path, sizeof call->path, "%s", root->name);

    for (const struct command *const *next = root->subcommands; next && *next;) {
        const size_t at = first_argument(root, *next, words, count);
        const size_t used = strlen(call->path);

        if (at == count || strcmp(words[at], (*next)->name) != 0) {
            next++;
            continue;
        }
        words[at] = NULL;
        call->command = *next;
        snprintf(call->path + used, sizeof call->path - used, " %s", call->command->name);
        next = call->command->subcommands;
    }
}

static int unknown_command(const struct invocation *call, const char *word)
{
    const struct command *commands[SUBCOMMANDS_MAX];
    const char *names[SUBCOMMANDS_MAX];
    const size_t count = subcommands_list(call->command, commands);

    for (size_t i = 0; i < count; i++)
        names[i] = commands[i]->name;

    const int near = sensorhal_name_suggest(word, names, count);
    if (near < 0)
        return usage_error(call, "no command \"%s\"", word);
    return usage_error(call, "no command \"%s\"; did you mean \"%s\"?", word, names[near]);
}

static int unknown_option(const struct invocation *call, const char *word)
{
    const struct command_option *options[OPTIONS_MAX];
    const char *names[OPTIONS_MAX];
    const size_t count = options_list(call->command, options);
    const int length = (int)strcspn(word, "=");
    char name[64];

    snprintf(name, sizeof name, "%.*s", length, word);
    for (size_t i = 0; i < count; i++)
        names[i] = options[i]->name;

    const char *const bare = name + strspn(name, "-");
    int near = sensorhal_name_suggest(bare, names, count);
    for (size_t i = 0; near < 0 && strlen(bare) > 2 && i < count; i++) {
        if (strstr(names[i], bare))
            near = (int)i;
    }
    if (near < 0)
        return usage_error(call, "no option %s", name);
    return usage_error(call, "no option %s; did you mean --%s?", name, names[near]);
}

/* Takes the option at `*at`, and its value. */
static int take_option(const char *const *words, size_t count, size_t *at, struct invocation *call)
{
    const char *value = NULL;
    const struct command_option *option = options_find(call->command, words[*at], &value);

    if (!option && call->command->subcommands)
        option = find_below(call->command, words[*at], &value);
    if (!option)
        return unknown_option(call, words[*at]);
    if (!option->value && value)
        return usage_error(call, "--%s takes no value", option->name);
    if (option_needs_value(option) && !value && *at + 1 < count && words[*at + 1] &&
        !word_is_option(words[*at + 1]))
        value = words[++*at];
    /* An empty value is most often a shell variable that was never set. */
    if (value ? *value == '\0' : option_needs_value(option))
        return usage_error(call, "--%s needs a value: %s", option->name, option->value);
    if (option->value && !option->repeats && option_given(call, option->name))
        return usage_error(call, "--%s is given twice", option->name);
    call->options[call->option_count++] = (struct given_option){option, value ? value : ""};
    return EXIT_DONE;
}

static int check_arguments(const struct invocation *call)
{
    const struct command *const command = call->command;

    if (command->subcommands || option_given(call, "help") || option_given(call, "version"))
        return EXIT_DONE;
    if (call->argument_count < command->least_arguments)
        return usage_error(call, "%s needs %s", command->name, command->arguments);
    if (call->argument_count > command->most_arguments)
        return usage_error(call, "unexpected \"%s\": %s takes %s",
                           call->arguments[command->most_arguments], command->name,
                           command->arguments ? command->arguments : "only options");
    return EXIT_DONE;
}

int parse_words(const char *const *words, size_t count, struct invocation *call)
{
    const size_t first = first_argument(call->root, call->command, words, count);
    bool options_ended = false;
    int status = EXIT_DONE;

    if (call->command->subcommands && first < count)
        return unknown_command(call, words[first]);
    call->arguments = calloc(count + 1, sizeof *call->arguments);
    call->options = calloc(count + 1, sizeof *call->options);
    if (!call->arguments || !call->options)
        return report_out_of_memory();

    for (size_t i = 0; i < count && status == EXIT_DONE; i++) {
        if (!words[i])
            continue;
        if (options_ended || !word_is_option(words[i]))
            call->arguments[call->argument_count++] = words[i];
        else if (strcmp(words[i], "--") == 0)
            options_ended = true;
        else
            status = take_option(words, count, &i, call);
    }
    call->yes = option_given(call, "yes");
    call->json = option_given(call, "json");
    call->trace = option_given(call, "trace");
    return status == EXIT_DONE ? check_arguments(call) : status;
}

void parse_free(struct invocation *call)
{
    free(call->arguments);
    free(call->options);
}
