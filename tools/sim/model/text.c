/* Replies to control commands, and the words that commands are made of. */
#include "tools/sim/model/text.h"

#include <math.h>
#include <sensorhal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void sim_say(struct sim_reply *reply, const char *format, ...)
{
    const size_t room = reply->size - reply->used;
    va_list arguments;

    va_start(arguments, format);
    const int size = vsnprintf(reply->text + reply->used, room, format, arguments);
    va_end(arguments);
    if (size > 0 && room > 0)
        reply->used += (size_t)size < room ? (size_t)size : room - 1;
}

void sim_say_real(struct sim_reply *reply, double value)
{
    char text[SENSORHAL_NUMBER_SIZE];

    if (isnan(value))
        sim_say(reply, "nan");
    else if (isinf(value))
        sim_say(reply, value > 0 ? "inf" : "-inf");
    else
        sim_say(reply, "%s", sensorhal_number_format(value, 0, text));
}

bool sim_same(const char *a, const char *b)
{
    return strcmp(a, b) == 0;
}

bool sim_starts(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

char *sim_next_word(char **rest)
{
    char *const word = *rest + strspn(*rest, " \t");
    char *const end = word + strcspn(word, " \t");

    *rest = end + strspn(end, " \t");
    *end = '\0';
    return word;
}

char *sim_split(char *text, char separator)
{
    char *const at = strchr(text, separator);

    if (!at)
        return NULL;
    *at = '\0';
    return at + 1;
}

bool sim_read_whole(const char *text, uint32_t least, uint32_t most, uint32_t *value,
                    struct sim_reply *reply)
{
    const bool hex = sim_starts(text, "0x") || sim_starts(text, "0X");
    char *end;
    const unsigned long long number = strtoull(text, &end, hex ? 16 : 10);

    if (*text < '0' || *text > '9' || *end != '\0' || number < least || number > most)
        return SIM_FAIL(reply, "\"%s\" is not a whole number from %u to %u", text, least, most);
    *value = (uint32_t)number;
    return true;
}

bool sim_read_real(const char *text, double *value, struct sim_reply *reply)
{
    if (sim_same(text, "nan"))
        *value = NAN;
    else if (sim_same(text, "inf") || sim_same(text, "-inf"))
        *value = *text == '-' ? -INFINITY : INFINITY;
    else if (sensorhal_number_parse(text, value, NULL) != SENSORHAL_OK)
        return SIM_FAIL(reply, "\"%s\" is not a number", text);
    return true;
}

bool sim_read_time(const char *text, int64_t *ns, struct sim_reply *reply)
{
    const int64_t day_ns = 86400 * INT64_C(1000000000);
    int64_t time;

    if (sensorhal_duration_parse(text, 0, &time, NULL) != SENSORHAL_OK || time > day_ns)
        return SIM_FAIL(reply, "\"%s\" is not a time such as 250ms or 2s, up to 24h", text);
    *ns = time;
    return true;
}

bool sim_read_switch(const char *text, bool *on, struct sim_reply *reply)
{
    static const char *const states[] = {"off", "on", NULL};
    uint32_t state;

    if (!sim_read_choice(text, states, &state, reply))
        return false;
    *on = state == 1;
    return true;
}

bool sim_read_choice(const char *text, const char *const *choices, uint32_t *index,
                     struct sim_reply *reply)
{
    for (uint32_t i = 0; choices[i]; i++) {
        if (sim_same(text, choices[i])) {
            *index = i;
            return true;
        }
    }
    (void)SIM_FAIL(reply, "\"%s\" is not one of", text);
    for (size_t i = 0; choices[i]; i++)
        sim_say(reply, "%s %s", i > 0 ? "," : ":", choices[i]);
    return false;
}
