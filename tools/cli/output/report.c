/* Exit statuses, messages on standard error, and the check that standard output works. */
#include "tools/cli/output/report.h"

#include "tools/cli/output/interrupt.h"
#include "tools/cli/output/terminal.h"
#include "tools/common/text.h"

#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <stdio_ext.h>
#include <string.h>
#include <unistd.h>

int exit_status_of(sensorhal_status status)
{
    switch (status) {
    case SENSORHAL_OK:
        return EXIT_DONE;
    case SENSORHAL_E_INVALID:
    case SENSORHAL_E_RIG:
    case SENSORHAL_E_NOT_FOUND:
    case SENSORHAL_E_AMBIGUOUS:
        return EXIT_USAGE;
    case SENSORHAL_E_NO_ANSWER:
    case SENSORHAL_E_UNCONFIRMED:
    case SENSORHAL_E_PROTOCOL:
    case SENSORHAL_E_PORT:
    case SENSORHAL_E_LOCKED:
    case SENSORHAL_E_MISMATCH:
        return EXIT_NO_ANSWER;
    case SENSORHAL_E_CANCELLED:
        return interrupted() ? EXIT_INTERRUPTED : EXIT_FAILED;
    default:
        return EXIT_FAILED;
    }
}

int exit_status_worst(int a, int b)
{
    return a > b ? a : b;
}

void report_v(const char *format, va_list arguments)
{
    char text[2048];

    vsnprintf(text, sizeof text, format, arguments);
    /* On a terminal, the message takes the place of a progress bar. */
    fprintf(stderr, "%ssensorhal: %s\n", terminal_is_screen(STDERR_FILENO) ? ERASE_LINE : "",
            make_safe(text));
}

void report(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    report_v(format, arguments);
    va_end(arguments);
}

int report_failure(int exit_status, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    report_v(format, arguments);
    va_end(arguments);
    return exit_status;
}

int report_error(const sensorhal_error *error)
{
    return report_failure(exit_status_of((sensorhal_status)error->status), "%s", error->message);
}

int report_out_of_memory(void)
{
    return report_failure(EXIT_FAILED, "out of memory");
}

bool output_reader_left(void)
{
    struct pollfd output = {.fd = STDOUT_FILENO};

    return poll(&output, 1, 0) == 1 && (output.revents & POLLERR);
}

bool output_flush(void)
{
    errno = 0;
    if (fflush(stdout) == 0 && !ferror(stdout))
        return true;

    const int number = errno;
    if (!output_reader_left())
        report("cannot write to standard output: %s",
               number ? strerror(number) : "some of it was lost");
    __fpurge(stdout);
    clearerr(stdout);
    return false;
}
