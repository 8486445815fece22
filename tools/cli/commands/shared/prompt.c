/* Questions to the user, on standard error. */
#include "tools/cli/commands/shared/prompt.h"

#include "tools/cli/output/interrupt.h"
#include "tools/cli/output/report.h"
#include "tools/cli/output/terminal.h"
#include "tools/common/text.h"

#include <ctype.h>
#include <stdio.h>
#include <strings.h>
#include <termios.h>
#include <unistd.h>

bool prompt_line(const char *question, char *answer, size_t size)
{
    size_t used = 0;
    bool fits = true;

    fputs(question, stderr);
    /* A byte at a time and without stdio, so that waiting for input sees all that is unread. */
    for (char byte = '\0'; byte != '\n';) {
        if (!interrupt_await_input(STDIN_FILENO, INT64_MAX) || read(STDIN_FILENO, &byte, 1) != 1) {
            fputc('\n', stderr);
            return false;
        }
        if (used + 1 < size && (used > 0 || !isspace((unsigned char)byte)))
            answer[used++] = byte;
        else if (!isspace((unsigned char)byte))
            fits = false;
    }
    while (used > 0 && isspace((unsigned char)answer[used - 1]))
        used--;
    answer[used] = '\0';
    return fits;
}

int prompt_confirm(const struct invocation *call, const char *format, ...)
{
    va_list arguments;
    char text[1024];
    char answer[8];

    if (call->yes)
        return EXIT_DONE;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (!isatty(STDIN_FILENO))
        return report_failure(EXIT_USAGE, "%s There is no terminal to ask on: add --yes to go on.",
                              text);

    /* What was typed before the question is no answer to it. */
    tcflush(STDIN_FILENO, TCIFLUSH);
    fprintf(stderr, "%s\n", make_safe(text));
    if (prompt_line("Go on? [y/N] ", answer, sizeof answer) &&
        (strcasecmp(answer, "y") == 0 || strcasecmp(answer, "yes") == 0))
        return EXIT_DONE;
    return report_failure(interrupted() ? EXIT_INTERRUPTED : EXIT_FAILED,
                          "not confirmed, so it was not done");
}
