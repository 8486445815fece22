/* A Meriam module that gives the answers of an audit. It takes no change but a reset. */
#include "tools/sim/meriam/replay.h"

#include "tools/sim/meriam/module.h"

#include <stdlib.h>
#include <string.h>

enum { COMMAND_SIZE = 3, ANSWERS_MAX = 1024 };

static bool read_bytes(char *text, size_t least, size_t most, uint8_t *bytes, size_t *count,
                       struct sim_reply *reply)
{
    for (*count = 0; *text != '\0'; ++*count) {
        const char *const word = sim_next_word(&text);

        if (strlen(word) != 2 || strspn(word, "0123456789ABCDEFabcdef") != 2)
            return SIM_FAIL(reply, "\"%.16s\" is not a byte such as 0A", word);
        if (*count == most)
            return SIM_FAIL(reply, "this has more than %zu bytes", most);
        bytes[*count] = (uint8_t)strtoul(word, NULL, 16);
    }
    return *count >= least || SIM_FAIL(reply, "this has fewer than %zu bytes", least);
}

bool sim_meriam_learn(struct sim_device *base, char *key, char *value, struct sim_reply *reply)
{
    struct module *const module = (struct module *)base;
    struct recorded_answer one;

    if (module->recorded_count == ANSWERS_MAX)
        return SIM_FAIL(reply, "an audit has %d answers at most", ANSWERS_MAX);
    if (!read_bytes(key, COMMAND_SIZE, sizeof one.request, one.request, &one.request_size, reply) ||
        !read_bytes(value, 1, sizeof one.answer, one.answer, &one.answer_size, reply))
        return false;

    struct recorded_answer *const all =
        realloc(module->recorded, (module->recorded_count + 1) * sizeof one);
    if (!all)
        return SIM_FAIL(reply, "out of memory");
    module->recorded = all;
    all[module->recorded_count++] = one;
    return true;
}

bool sim_meriam_end_replay(struct sim_device *base, struct sim_reply *reply)
{
    return ((struct module *)base)->recorded || SIM_FAIL(reply, "the audit has no answer");
}

const struct recorded_answer *module_recorded(const struct module *module,
                                              const struct msp_frame *frame)
{
    for (size_t i = 0; i < module->recorded_count; i++) {
        const struct recorded_answer *const recorded = &module->recorded[i];

        if (recorded->request_size == COMMAND_SIZE + (size_t)frame->data_size &&
            memcmp(recorded->request, frame->command, COMMAND_SIZE) == 0 &&
            (frame->data_size == 0 ||
             memcmp(recorded->request + COMMAND_SIZE, frame->data, frame->data_size) == 0))
            return recorded;
    }
    return NULL;
}
