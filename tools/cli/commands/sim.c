/* sensorhal sim: a line of simulated devices, controlled from standard input. */
#include "tools/sim/sim.h"

#include "tools/cli/arguments/command.h"
#include "tools/cli/arguments/options.h"
#include "tools/cli/output/interrupt.h"
#include "tools/cli/output/jsonl.h"
#include "tools/cli/output/report.h"
#include "tools/cli/output/terminal.h"
#include "tools/common/clock.h"
#include "tools/common/text.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { COMMAND_SIZE = 64 * 1024, AUDITS_MAX = 64 };

struct console {
    struct sim_line *line;
    int input; /* -1 once it has ended. */
    bool quit;
    const char *flaw; /* Why the command so far cannot be run, or NULL. */
    size_t size;
    char command[COMMAND_SIZE];
    char reply[SIM_REPLY_SIZE];
};

static bool is_quit(const char *command)
{
    command += strspn(command, " \t");
    return strncmp(command, "quit", 4) == 0 && command[4 + strspn(command + 4, " \t\r")] == '\0';
}

static void obey(struct console *console)
{
    char *const reply = console->reply;

    console->command[console->size] = '\0';
    console->quit = !console->flaw && is_quit(console->command);
    if (console->flaw)
        printf("error %s\n", console->flaw);
    else if (console->quit)
        puts("ok");
    else if (sim_line_control(console->line, console->command, reply, sizeof console->reply))
        printf("ok%s%s\n", *reply ? " " : "", make_safe(reply));
    else
        printf("error %s\n", make_safe(reply));
    console->size = 0;
    console->flaw = NULL;
}

static void take_input(struct console *console)
{
    char bytes[4096];
    const ssize_t count = read(console->input, bytes, sizeof bytes);

    for (ssize_t i = 0; i < count && !console->quit; i++) {
        if (bytes[i] == '\n')
            obey(console);
        else if (bytes[i] == '\0')
            console->flaw = "the command contains a zero byte";
        else if (console->size + 1 < sizeof console->command)
            console->command[console->size++] = bytes[i];
        else
            console->flaw = "the command is too long";
    }
    if (count > 0 || (count < 0 && (errno == EINTR || errno == EAGAIN)))
        return;
    if (console->size > 0)
        obey(console);
    console->input = -1;
}

static int attend(struct sim_line *line, int64_t duration_ns)
{
    const int64_t now = steady_ns();
    const int64_t deadline = duration_ns < INT64_MAX - now ? now + duration_ns : INT64_MAX;
    struct console *const console = calloc(1, sizeof *console);
    bool written = output_flush();

    if (!console)
        return report_out_of_memory();
    console->line = line;
    console->input = STDIN_FILENO;
    while (written && !console->quit && steady_ns() < deadline &&
           interrupt_await_input(console->input, deadline)) {
        take_input(console);
        written = output_flush();
    }
    free(console);
    return written ? EXIT_DONE : EXIT_FAILED;
}

static int announce(const struct invocation *call, const struct sim_line *line, int64_t baud)
{
    const char *const port = sim_line_port(line);
    const json_int_t bitrate = sim_line_bitrate(line);

    if (call->json)
        return jsonl_print(json_pack("{s:o, s:I}", "port", to_json_text(port),
                                     bitrate ? "bitrate" : "baud",
                                     bitrate ? bitrate : (json_int_t)baud));
    print_line("%s", port);
    return EXIT_DONE;
}

static int run(const struct invocation *call)
{
    const char *const tcp = option_text(call, "tcp");
    int64_t duration_ns = INT64_MAX;
    int64_t baud = SIM_DEFAULT_BAUD;
    int64_t bitrate = 0;
    int64_t seed = 0;
    const char *audits[AUDITS_MAX + 1] = {NULL};
    struct sim_line *line;
    sensorhal_error error;

    if (!option_integer(call, "baud", SIM_BAUD_MIN, SIM_BAUD_MAX, &baud) ||
        !option_integer(call, "bitrate", 1, SIM_DEFAULT_BITRATE, &bitrate) ||
        !option_integer(call, "seed", 0, INT64_MAX, &seed) ||
        !option_duration(call, "duration", &duration_ns))
        return EXIT_USAGE;
    if (option_text_at(call, "from", AUDITS_MAX))
        return usage_error(call, "a line plays at most %d audits", AUDITS_MAX);
    for (size_t i = 0; i < AUDITS_MAX; i++)
        audits[i] = option_text_at(call, "from", i);

    const struct sim_options options = {
        .tcp = tcp && *tcp == '\0' ? "127.0.0.1:0" : tcp,
        .link = option_text(call, "link"),
        .audits = audits,
        .baud = (uint32_t)baud,
        .adapter = option_text(call, "adapter"),
        .bitrate = (uint32_t)bitrate,
        .seed = (uint64_t)seed,
        .fast = option_given(call, "fast"),
    };

    /* In a shell's background, reading the terminal is to fail and not to stop the devices. */
    signal(SIGTTIN, SIG_IGN);
    interrupt_catch();
    if (sim_line_open(&options, call->arguments, call->argument_count, &line, &error) !=
        SENSORHAL_OK)
        return report_error(&error);

    int status = announce(call, line, baud);
    if (status == EXIT_DONE)
        status = attend(line, duration_ns);
    sim_line_close(line);
    return status;
}

static const struct command_option options[] = {
    {"tcp", .value = "[=HOST:PORT]",
     .help = "Play a serial server there (default: a free port of 127.0.0.1)"},
    {"baud", .value = "N", .help = "The devices' rate; 57600 by default"},
    {"adapter", .value = "KIND", .help = "The CAN adapter to play: lawicel (default) or canable"},
    {"bitrate", .value = "N", .help = "The rate of a CAN bus; 1000000 by default"},
    {"link", .value = "PATH", .help = "Keep a symbolic link to the pseudo-terminal here"},
    {"from", .value = "FILE", .help = "Play the device of a file from \"sensorhal audit\"",
     .repeats = true},
    {"fast", .help = "Let bytes take no time"},
    {"seed", .value = "N", .help = "Seed for noise and faults"},
    {"duration", .value = "TIME", .help = "Stop after a time such as 30s"},
    {0},
};

const struct command sim_command = {
    .name = "sim",
    .summary = "Put simulated devices on a pseudo-terminal or a TCP port",
    .arguments = "[KIND[:ADDRESS][,KEY=VALUE]...]...",
    .help = "The kinds are tec, tec-old, tec-new, ldd, ldd-tec, ldd-new, rmm, ldd-130x and "
            "ldd-112x, which speak "
            "MeCom, and m330, evi and m1500, which speak MSP.\n"
            "\n"
            "Devices with an address such as canopen:5 are nodes on a CAN bus, and the port is "
            "then a serial-line CAN adapter.\n"
            "\n"
            "The first line of output is the port. Each line of input is a control command, such "
            "as \"set mecom:2 1000:1 42.5\", \"fault late rate=0.05\" or \"quit\", and is answered "
            "with \"ok\" or \"error\". sensorhal-sim(7) lists them all.",
    .examples = "sensorhal sim --link /tmp/rack tec:2 ldd:3 m330:0x40\n"
                "sensorhal sim --tcp tec:2,serial=112,channels=4\n"
                "sensorhal sim tec-new:canopen:5 ldd-new:canopen:6",
    .options = options,
    .most_arguments = ANY_NUMBER,
    .run = run,
    .rank = 200,
};
