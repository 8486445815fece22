/* What happened to the devices of a line, in order and with times, even to those that have gone. */
#ifndef TOOLS_SIM_MODEL_JOURNAL_H
#define TOOLS_SIM_MODEL_JOURNAL_H

#include "tools/sim/model/text.h"

enum { SIM_JOURNAL_ENTRY_SIZE = 192 };

struct sim_device;

/* All zeros is a journal that is off. */
struct sim_journal {
    bool on;
    bool overflowed;
    unsigned devices;   /* How many have been numbered. */
    int64_t lead;       /* How far the devices' clock is ahead of the real one. */
    int64_t port_empty; /* Whatever the line hears next was sent after this. */
    char (*entries)[SIM_JOURNAL_ENTRY_SIZE];
    size_t count;
    size_t capacity;
};

/* Numbers the device, and has it noted from now on. Does nothing while the journal is off. */
void sim_journal_add(struct sim_journal *journal, struct sim_device *device);

/* Note a change that the host sent, or anything else. A device without a journal is passed over. */
void sim_journal_change(struct sim_device *device, const char *change, bool refused);
void sim_journal_event(struct sim_device *device, const char *event);
void sim_journal_sighting(struct sim_device *device);

/* Moves the oldest entries into the reply, as many as fit. */
bool sim_journal_take(struct sim_journal *journal, struct sim_reply *reply);

void sim_journal_destroy(struct sim_journal *journal);

#endif
