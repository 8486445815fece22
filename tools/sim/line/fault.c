/* The faults of a simulated line. */
#include "tools/sim/line/fault.h"

#include "tools/sim/canopen/protocol.h"
#include "tools/sim/mecom/mecom.h"
#include "tools/sim/meriam/meriam.h"
#include "tools/sim/model/random.h"
#include "tools/sim/model/setting.h"

#include <string.h>

enum { NOISE_MAX = 16 };

static const char *const kinds[] = {
    "lose",   "corrupt", "truncate", "split", "duplicate", "late",     "noise",  "busy",
    "ignore", "refuse",  "short",    "long",  "mismatch",  "stranger", "damage", NULL,
};

static const struct sim_setting options[] = {
    {"count", offsetof(struct fault, count), SIM_WHOLE, .least = 1, .most = UINT32_MAX},
    {"skip", offsetof(struct fault, skip), SIM_WHOLE, .most = UINT32_MAX},
    {"code", offsetof(struct fault, code), SIM_WHOLE, .least = 1, .most = UINT32_MAX},
    {"rate", offsetof(struct fault, rate), .type = SIM_REAL},
    {"delay", offsetof(struct fault, delay), .type = SIM_TIME},
    {"on", offsetof(struct fault, pattern), SIM_TEXT, .most = FAULT_PATTERN_SIZE - 1},
    {0},
};

static bool read_word(char *word, const struct rack *rack, struct fault *fault,
                      struct sim_reply *reply)
{
    const char *const value = sim_split(word, '=');
    const struct sim_setting *const option = sim_setting_find(options, word);

    if (!value)
        return rack_read_address(word, fault->address, reply) &&
               rack_has(rack, fault->address, reply);
    if (!option)
        return SIM_FAIL(reply, "a fault has no option \"%s\"", word);
    return sim_setting_access(option, fault, value, reply);
}

bool faults_add(struct faults *faults, const struct rack *rack, char *words,
                struct sim_reply *reply)
{
    struct fault fault = {.address = "all", .rate = 1, .delay = -1};

    if (!sim_read_choice(sim_next_word(&words), kinds, &fault.kind, reply))
        return false;
    while (*words != '\0') {
        if (!read_word(sim_next_word(&words), rack, &fault, reply))
            return false;
    }
    if (!(fault.rate >= 0 && fault.rate <= 1))
        return SIM_FAIL(reply, "a rate is from 0 to 1");
    if (fault.kind == FAULT_REFUSE && fault.code == 0)
        return SIM_FAIL(reply, "refuse needs a code, as in code=7");
    if (fault.code > UINT8_MAX && rack->bitrate == 0)
        return SIM_FAIL(reply, "on a serial line a code is from 1 to 255");
    if (faults->count == FAULTS_MAX)
        return SIM_FAIL(reply, "a line has %d faults at most", FAULTS_MAX);
    faults->list[faults->count++] = fault;
    return true;
}

static bool concerns(const struct fault *fault, const struct place *place,
                     const struct sim_request *request)
{
    const size_t size = strlen(fault->pattern);

    if (!place_is_at(place, fault->address))
        return false;
    if (request->protocol == SIM_CANOPEN)
        return sim_canopen_matches(&request->can, fault->pattern);
    if (request->protocol == SIM_MSP)
        return sim_starts(request->name, fault->pattern);
    return size <= request->mecom.payload_size &&
           memcmp(request->mecom.payload, fault->pattern, size) == 0;
}

static struct strike strike_of(const struct fault *fault, enum sim_protocol protocol,
                               uint64_t *random)
{
    struct strike strike = {.kind = fault->kind, .delay = fault->delay};

    if (strike.kind == FAULT_DAMAGE)
        strike.kind = (enum fault_kind)sim_random_below(random, FAULT_BUSY + 1);
    if (strike.kind == FAULT_BUSY)
        strike.refusal = protocol == SIM_MECOM ? SIM_MECOM_BUSY
                         : protocol == SIM_MSP ? SIM_MSP_BUSY
                                               : ABORT_DEVICE_STATE;
    if (strike.kind == FAULT_REFUSE)
        strike.refusal = fault->code;
    if (strike.delay < 0)
        strike.delay = strike.kind == FAULT_LATE    ? 200 * NS_PER_MS
                       : strike.kind == FAULT_SPLIT ? 5 * NS_PER_MS
                                                    : 0;
    return strike;
}

struct strike faults_choose(struct faults *faults, const struct place *place,
                            const struct sim_request *request)
{
    for (size_t i = 0; i < faults->count; i++) {
        struct fault *const fault = &faults->list[i];

        if (!concerns(fault, place, request))
            continue;
        if (fault->skip > 0) {
            fault->skip--;
            continue;
        }
        if (sim_random_fraction(&faults->random) >= fault->rate)
            continue;

        const struct strike strike = strike_of(fault, request->protocol, &faults->random);
        if (fault->count > 0 && --fault->count == 0)
            memmove(fault, fault + 1, (--faults->count - i) * sizeof *fault);
        return strike;
    }
    return (struct strike){.kind = FAULT_NONE};
}

static void forge_mecom(enum fault_kind kind, struct sim_answer *answer)
{
    char payload[MECOM_PAYLOAD_MAX + 2];
    struct mecom_frame frame;
    size_t used;

    if (!mecom_decode(answer->bytes, answer->size, &frame, &used))
        return;
    memset(payload, '0', sizeof payload);
    frame.payload = memcpy(payload, frame.payload, frame.payload_size);
    if (kind == FAULT_SHORT) {
        frame.payload_size = frame.payload_size > 2 ? frame.payload_size - 2 : 0;
    } else if (kind == FAULT_LONG) {
        frame.payload_size += 2;
    } else if (kind == FAULT_MISMATCH) {
        frame.sequence ^= 0x8000;
    } else {
        frame.address ^= 1;
    }

    /* An ACK has no data to lose. With a CRC of its own, it is an answer that says too little. */
    if (kind == FAULT_SHORT || kind == FAULT_LONG)
        frame.kind = MECOM_ANSWER;
    answer->size = mecom_encode(&frame, answer->bytes, sizeof answer->bytes);
}

static void forge_msp(enum fault_kind kind, struct sim_answer *answer)
{
    uint8_t data[MSP_DATA_MAX] = {0};
    struct msp_frame frame;
    size_t used;

    if (!msp_decode(answer->bytes, answer->size, &frame, &used))
        return;
    frame.data = memcpy(data, frame.data, frame.data_size);
    if (kind == FAULT_SHORT)
        frame.data_size = frame.data_size > 0 ? frame.data_size - 1 : 0;
    else if (kind == FAULT_LONG)
        frame.data_size++;
    else if (kind == FAULT_MISMATCH)
        frame.command[0] ^= 1;
    else if (frame.extended)
        frame.from.module ^= 1;
    else
        frame.source ^= 1;
    answer->size = msp_encode(&frame, answer->bytes, sizeof answer->bytes);
}

static void prepend_noise(struct sim_answer *answer, uint64_t *random)
{
    const size_t size = 1 + sim_random_below(random, NOISE_MAX);

    if (answer->size + size > sizeof answer->bytes)
        return;
    memmove(answer->bytes + size, answer->bytes, answer->size);
    sim_random_fill(random, answer->bytes, size);
    answer->size += size;
}

void faults_spoil(struct faults *faults, enum fault_kind kind, enum sim_protocol protocol,
                  struct sim_answer *answer)
{
    if (answer->size == 0)
        return;
    if (kind == FAULT_LOSE) {
        answer->size = 0;
    } else if (kind == FAULT_CORRUPT) {
        const size_t bit = sim_random_below(&faults->random, 8 * answer->size);

        answer->bytes[bit / 8] ^= (uint8_t)(1U << bit % 8);
    } else if (kind == FAULT_TRUNCATE) {
        answer->size = 1 + sim_random_below(&faults->random, answer->size - 1);
    } else if (kind == FAULT_NOISE) {
        prepend_noise(answer, &faults->random);
    } else if (kind >= FAULT_SHORT && kind <= FAULT_STRANGER) {
        (protocol == SIM_MECOM ? forge_mecom : forge_msp)(kind, answer);
    }
}
