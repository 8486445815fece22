/* The faults of a simulated line: which request each strikes, and what it does to the answer. */
#ifndef TOOLS_SIM_LINE_FAULT_H
#define TOOLS_SIM_LINE_FAULT_H

#include "tools/sim/line/rack.h"

enum { FAULTS_MAX = 64, FAULT_PATTERN_SIZE = 64 };

enum fault_kind {
    FAULT_LOSE,
    FAULT_CORRUPT,
    FAULT_TRUNCATE,
    FAULT_SPLIT,
    FAULT_DUPLICATE,
    FAULT_LATE,
    FAULT_NOISE,
    FAULT_BUSY,
    FAULT_IGNORE,
    FAULT_REFUSE,
    FAULT_SHORT,
    FAULT_LONG,
    FAULT_MISMATCH,
    FAULT_STRANGER,
    FAULT_DAMAGE, /* Any of those up to FAULT_BUSY. */
    FAULT_NONE,
};

struct fault {
    uint32_t kind; /* enum fault_kind */
    char address[SIM_ADDRESS_SIZE];
    char pattern[FAULT_PATTERN_SIZE];
    uint32_t count; /* 0 is without end. */
    uint32_t skip;
    uint32_t code;
    double rate;
    int64_t delay; /* Below 0: the kind's own. */
};

struct faults {
    struct fault list[FAULTS_MAX];
    size_t count;
    uint64_t random;
};

/* What a fault does to one request. */
struct strike {
    enum fault_kind kind;
    uint32_t refusal;
    int64_t delay;
};

/* `words` are "KIND [DEVICE] [OPTION...]". */
bool faults_add(struct faults *faults, const struct rack *rack, char *words,
                struct sim_reply *reply);

struct strike faults_choose(struct faults *faults, const struct place *place,
                            const struct sim_request *request);

/* Changes the answer's bytes. When they are sent is the wire's business. */
void faults_spoil(struct faults *faults, enum fault_kind kind, enum sim_protocol protocol,
                  struct sim_answer *answer);

#endif
