/* Asking a technician what is being applied, with the live reading above the question. */
#include "tools/cli/commands/msp/dialogue.h"

#include "tools/cli/commands/shared/prompt.h"
#include "tools/cli/output/interrupt.h"
#include "tools/cli/output/terminal.h"
#include "tools/common/clock.h"
#include "tools/common/text.h"

#include <math.h>
#include <strings.h>
#include <unistd.h>

#define REFRESH_NS (250 * NS_PER_MS)

/* The cursor goes back to where it was, in the middle of whatever has been typed. */
#define TO_LINE_ABOVE "\0337\033[A" ERASE_LINE
#define BACK_TO_QUESTION "\0338"

enum { LINE_SIZE = 256 };

void dialogue_say(const char *format, ...)
{
    char text[1280];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    fprintf(stderr, "%s\n", make_safe(text));
}

static sensorhal_status measure(struct instrument *instrument, sensorhal_msp_measurement *reading)
{
    return sensorhal_msp_measure(instrument->device, SENSORHAL_MSP_PLAIN, instrument->channels, 1,
                                 reading, &instrument->error);
}

int dialogue_read(struct instrument *instrument, sensorhal_msp_measurement *reading)
{
    const sensorhal_status status = measure(instrument, reading);

    return interrupted() ? EXIT_INTERRUPTED : instrument_check(instrument, status);
}

/* It is cut to the terminal's width, since a line that wraps could not be drawn again. */
static const char *describe(const sensorhal_msp_measurement *reading, char line[LINE_SIZE])
{
    const bool good = reading->status == SENSORHAL_MSP_GOOD;

    snprintf(line, LINE_SIZE, "  Reading: %s %s%s%s",
             DIGITS_TEXT(reading->value, reading->precision_decimals), reading->unit,
             good ? "" : ", but ", good ? "" : sensorhal_msp_code_text(reading->status));
    line[text_fit(line, terminal_measure(STDERR_FILENO).columns - 1)] = '\0';
    return make_safe(line);
}

static int refresh_until_input(struct instrument *instrument)
{
    while (!interrupt_await_input(STDIN_FILENO, steady_ns() + REFRESH_NS) && !interrupted()) {
        sensorhal_msp_measurement reading;
        char line[LINE_SIZE];

        if (measure(instrument, &reading) != SENSORHAL_OK && !interrupted()) {
            fputc('\n', stderr);
            return report_error(&instrument->error);
        }
        /* Once Enter has been pressed, the line above is the question. */
        if (!interrupt_await_input(STDIN_FILENO, 0) && !interrupted())
            fprintf(stderr, TO_LINE_ABOVE "%s" BACK_TO_QUESTION, describe(&reading, line));
    }
    return EXIT_DONE;
}

/* The end of the input counts as "q". */
static int ask(struct instrument *instrument, double usual, const char *unit,
               char answer[LINE_SIZE])
{
    const bool typed = isatty(STDIN_FILENO);
    sensorhal_msp_measurement reading;
    char line[LINE_SIZE];
    int status = dialogue_read(instrument, &reading);

    if (status != EXIT_DONE)
        return status;
    dialogue_say("%s", describe(&reading, line));
    fprintf(stderr, "  Applied [%s %s]: ", NUMBER_TEXT(usual), unit);
    if (typed && terminal_is_screen(STDERR_FILENO) && !instrument->call->trace)
        status = refresh_until_input(instrument);
    if (status != EXIT_DONE)
        return status;
    if (!prompt_line("", answer, LINE_SIZE))
        snprintf(answer, LINE_SIZE, "q");
    else if (!typed)
        dialogue_say("%s", answer);
    return interrupted() ? EXIT_INTERRUPTED : EXIT_DONE;
}

int dialogue_observe(struct instrument *instrument, double usual, const char *unit,
                     struct observation *observation)
{
    for (;;) {
        char answer[LINE_SIZE];
        double applied = usual;
        const int status = ask(instrument, usual, unit, answer);

        observation->applied = NAN;
        if (status != EXIT_DONE || strcasecmp(answer, "q") == 0 || strcasecmp(answer, "quit") == 0)
            return status;
        if (*answer == '\0' || quantity_parse(answer, unit, &applied, &instrument->error)) {
            observation->applied = applied;
            return dialogue_read(instrument, &observation->reading);
        }
        dialogue_say("  %s", instrument->error.message);
    }
}
