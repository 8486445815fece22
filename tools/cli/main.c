/* The sensorhal command: finds the subcommand, runs it, and checks that its output arrived. */
#include "tools/cli/arguments/help.h"
#include "tools/cli/arguments/options.h"
#include "tools/cli/arguments/parse.h"
#include "tools/cli/output/interrupt.h"
#include "tools/cli/output/report.h"

#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

/* The build makes this list from COMMANDS in tools/cli/local.mk. */
#define COMMAND(name) extern const struct command name##_command;
#include "tools/cli/commands.inc"
#undef COMMAND

static const struct command *const commands[] = {
#define COMMAND(name) &name##_command,
#include "tools/cli/commands.inc"
#undef COMMAND
    NULL,
};

static const struct command program = {
    .name = "sensorhal",
    .summary = "Read and set temperature controllers, laser drivers and pressure instruments",
    .help = "Choose a device with -p PORT and, if the line has several, -a ADDRESS; or name the "
            "devices in a rig file and use -c RIG. Options may stand anywhere.\n"
            "\n"
            "Exit status: 0 done; 1 refused, out of range or bad quality; 2 wrong usage or rig "
            "file; 3 no answer, or the port cannot be used.",
    .examples = "sensorhal demo\n"
                "sensorhal probe /dev/ttyUSB0 --write-config rig.ini\n"
                "sensorhal get -p /dev/ttyUSB0 tec1.temperature\n"
                "sensorhal set -c rig.ini oven.tec1.target 25",
    .subcommands = commands,
};

/* Were one of them closed, a serial port would get its number, and our messages with it. */
static bool fill_standard_descriptors(void)
{
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++) {
        if (fcntl(descriptor, F_GETFD) < 0 && open("/dev/null", O_RDONLY) != descriptor)
            return false;
    }
    return true;
}

static int run(const struct invocation *call)
{
    if (option_given(call, "help")) {
        help_print(call, stdout);
        return EXIT_DONE;
    }
    if (option_given(call, "version")) {
        printf(call->json ? "{\"version\":\"%s\"}\n" : "sensorhal %s\n", sensorhal_version());
        return EXIT_DONE;
    }
    if (call->command->subcommands) {
        help_print(call, stderr);
        return EXIT_USAGE;
    }
    return call->command->run(call);
}

/* There is no setlocale() here, so that numbers are read and written the same way everywhere. */
int main(int argc, char **argv)
{
    const char **const words = (const char **)argv + 1;
    const size_t count = argc > 0 ? (size_t)argc - 1 : 0;
    struct invocation call;

    if (!fill_standard_descriptors())
        return EXIT_FAILED;
    /* A closed pipe or a file at its size limit is an error to report, after cleaning up. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);

    if (count > 0 && strcmp(words[0], "help") == 0)
        words[0] = "--help";
    parse_command(&program, words, count, &call);
    int status = parse_words(words, count, &call);
    if (status == EXIT_DONE)
        status = run(&call);
    parse_free(&call);

    if (!output_flush() && status == EXIT_DONE)
        status = EXIT_FAILED;
    if (status == EXIT_INTERRUPTED)
        interrupt_resend();
    return status;
}
