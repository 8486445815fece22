/* Simulated devices for Check programs. */
#include "tests/support/sim.h"

#include <check.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { DEVICES_MAX = 256, COMMAND_SIZE = 8192 };

static void make_link_path(char *path, size_t size)
{
    const char *const temporary = getenv("TMPDIR");

    snprintf(path, size, "%s/sensorhal-XXXXXX", temporary ? temporary : "/tmp");
    ck_assert_ptr_nonnull(mkdtemp(path));
    snprintf(path + strlen(path), size - strlen(path), "/port");
}

struct sim_line *sim_start(const char *words)
{
    struct sim_options options = {.fast = true};
    const char *devices[DEVICES_MAX];
    char copy[COMMAND_SIZE];
    char link[PATH_MAX];
    struct sim_line *line = NULL;
    sensorhal_error error;
    size_t count = 0;
    char *rest;

    snprintf(copy, sizeof copy, "%s", words);
    for (char *word = strtok_r(copy, " ", &rest); word; word = strtok_r(NULL, " ", &rest)) {
        if (strcmp(word, "--paced") == 0)
            options.fast = false;
        else if (strcmp(word, "--tcp") == 0)
            options.tcp = "127.0.0.1:0";
        else if (strcmp(word, "--detached") == 0)
            options.detached = true;
        else if (strncmp(word, "--baud=", strlen("--baud=")) == 0)
            options.baud = (uint32_t)strtoul(word + strlen("--baud="), NULL, 10);
        else if (strncmp(word, "--bitrate=", strlen("--bitrate=")) == 0)
            options.bitrate = (uint32_t)strtoul(word + strlen("--bitrate="), NULL, 10);
        else if (strncmp(word, "--adapter=", strlen("--adapter=")) == 0)
            options.adapter = word + strlen("--adapter=");
        else if (count < DEVICES_MAX)
            devices[count++] = word;
    }

    /* An unplugged pseudo-terminal's name may pass to another test. A link's name cannot. */
    if (!options.tcp && !options.detached) {
        make_link_path(link, sizeof link);
        options.link = link;
    }
    if (sim_line_open(&options, devices, count, &line, &error) != SENSORHAL_OK)
        ck_abort_msg("%s", error.message);
    return line;
}

void sim_stop(struct sim_line *line)
{
    char folder[PATH_MAX];

    snprintf(folder, sizeof folder, "%s", sim_line_path(line));
    sim_line_close(line);

    char *const name = strrchr(folder, '/');
    if (name && strcmp(name, "/port") == 0) {
        *name = '\0';
        rmdir(folder);
    }
}

__attribute__((format(printf, 2, 0))) static const char *run(struct sim_line *line,
                                                             const char *format, va_list arguments)
{
    static _Thread_local char reply[SIM_REPLY_SIZE];
    char command[COMMAND_SIZE];

    vsnprintf(command, sizeof command, format, arguments);
    if (!sim_line_control(line, command, reply, sizeof reply))
        ck_abort_msg("%s: %s", command, reply);
    return reply;
}

const char *sim_do(struct sim_line *line, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    const char *const reply = run(line, format, arguments);
    va_end(arguments);
    return reply;
}

double sim_number(struct sim_line *line, const char *format, ...)
{
    va_list arguments;
    double number = 0;

    va_start(arguments, format);
    const char *const reply = run(line, format, arguments);
    va_end(arguments);
    if (sensorhal_number_parse(reply, &number, NULL) != SENSORHAL_OK)
        ck_abort_msg("\"%s\" is not a number", reply);
    return number;
}
