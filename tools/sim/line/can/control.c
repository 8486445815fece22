/* The control commands that look at the adapter or change it, and that put frames on its bus. */
#include "tools/sim/line/can/control.h"

#include "tools/sim/model/setting.h"

#include <inttypes.h>

#define FIELD(name) offsetof(struct sim_adapter, name)

enum { FRAMES_MAX = 64 };

static const char *const channels[] = {"closed", "open", "listening", NULL};

static const struct sim_setting settings[] = {
    {"kind", FIELD(kind), SIM_CHOICE, .choices = sim_adapter_kinds},
    {"holds", FIELD(holds), .type = SIM_SWITCH},
    {"bus-off", FIELD(bus_off), .type = SIM_SWITCH},
    {0},
};

static const struct sim_setting states[] = {
    {"channel", FIELD(channel), SIM_CHOICE, .choices = channels},
    {"bitrate", FIELD(bitrate), .type = SIM_WHOLE},
    {"waiting", FIELD(waiting), .type = SIM_WHOLE},
    {0},
};

static const struct sim_setting totals[] = {
    {"frames", .offset = FIELD(counts.frames)},
    {"bits", .offset = FIELD(counts.bits)},
    {"answer-bits", .offset = FIELD(counts.answer_bits)},
    {"non-sdo", .offset = FIELD(counts.non_sdo)},
    {"openings", .offset = FIELD(counts.openings)},
    {0},
};

bool sim_can_control_adapter(struct sim_can_bus *bus, char *words, struct sim_reply *reply)
{
    struct sim_adapter *const adapter = &bus->adapter;
    const char *const key = sim_next_word(&words);
    const struct sim_setting *const setting = sim_setting_find(settings, key);
    const struct sim_setting *const state = sim_setting_find(states, key);
    const struct sim_setting *const total = sim_setting_find(totals, key);

    if (setting)
        return sim_setting_access(setting, adapter, *words ? words : NULL, reply);
    if (!state && !total && !sim_same(key, "forget"))
        return SIM_FAIL(reply, "an adapter has no setting or count \"%s\"", key);
    if (*words != '\0')
        return SIM_FAIL(reply, "adapter %s takes no value", key);
    if (state)
        return sim_setting_access(state, adapter, NULL, reply);
    if (total)
        sim_say(reply, "%" PRIu64, *(const uint64_t *)((const char *)adapter + total->offset));
    else
        adapter->counts = (struct sim_adapter_counts){0};
    return true;
}

bool sim_can_control_frame(struct sim_can_bus *bus, char *words, struct sim_reply *reply)
{
    struct sim_can_frame frames[FRAMES_MAX];
    const int64_t now = awake_ns();
    size_t count = 0;

    do {
        const char *const word = sim_next_word(&words);

        if (count == FRAMES_MAX)
            return SIM_FAIL(reply, "the command takes %d frames at most", FRAMES_MAX);
        if (!sim_can_read(word, &frames[count++]))
            return SIM_FAIL(reply, "\"%s\" is not a frame such as t705100", word);
    } while (*words != '\0');
    for (size_t i = 0; i < count; i++)
        sim_queue_add(&bus->queue, (struct sim_waiting){frames[i], SIM_CONTROL, bus->rack->bitrate,
                                                        now, .strike = {.kind = FAULT_NONE}});
    return true;
}
