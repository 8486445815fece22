/* Replies to control commands, and the words that commands are made of. */
#ifndef TOOLS_SIM_MODEL_TEXT_H
#define TOOLS_SIM_MODEL_TEXT_H

#include "tools/common/count.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define SIM_PRINTF(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))

/* A caller's buffer, always terminated. What does not fit is cut. */
struct sim_reply {
    char *text;
    size_t size;
    size_t used;
};

void sim_say(struct sim_reply *reply, const char *format, ...) SIM_PRINTF(2);

/* Says a number with the digits that a 32-bit float needs. */
void sim_say_real(struct sim_reply *reply, double value);

/* For `return SIM_FAIL(reply, format, ...)`: the reason replaces whatever was said. */
#define SIM_FAIL(reply, ...) ((reply)->used = 0, sim_say(reply, __VA_ARGS__), false)

/* strerror() for threads. The text lasts to the end of the enclosing block. */
#define SIM_ERRNO_TEXT(number) strerror_r(number, (char[96]){0}, 96)

bool sim_same(const char *a, const char *b);
bool sim_starts(const char *text, const char *prefix);

/* Cuts the next word off `*rest` and returns it. At the end it is empty. */
char *sim_next_word(char **rest);

/* Ends `text` at the first `separator`. Returns what follows, or NULL if there is none. */
char *sim_split(char *text, char separator);

/* Each of these reads the whole of `text`, or says in `reply` what it should have been. */
bool sim_read_whole(const char *text, uint32_t least, uint32_t most, uint32_t *value,
                    struct sim_reply *reply);
bool sim_read_real(const char *text, double *value, struct sim_reply *reply);
bool sim_read_time(const char *text, int64_t *ns, struct sim_reply *reply);
bool sim_read_switch(const char *text, bool *on, struct sim_reply *reply);

/* `choices` ends with NULL. */
bool sim_read_choice(const char *text, const char *const *choices, uint32_t *index,
                     struct sim_reply *reply);

#endif
