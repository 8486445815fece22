/* What the faults do on CAN: to an SDO answer, and to its text on the way from the adapter. */
#include "tools/sim/line/can/damage.h"

#include "tools/sim/canopen/protocol.h"
#include "tools/sim/model/random.h"

#include <string.h>

enum { FOUR_BYTES = SDO_UPLOAD | SDO_EXPEDITED | SDO_SIZED, TWO_UNUSED = 0x08 };

void sim_can_forge(struct faults *faults, enum fault_kind kind, struct sim_can_frame *frame)
{
    if (kind == FAULT_SHORT) {
        if (frame->data[0] == FOUR_BYTES && sim_random_below(&faults->random, 2) == 0) {
            frame->data[0] |= TWO_UNUSED;
            sim_can_put(frame, 6, 2, 0);
        } else {
            frame->size = 4;
        }
    } else if (kind == FAULT_LONG) {
        frame->data[0] = SDO_UPLOAD | SDO_SIZED;
        sim_can_put(frame, 4, 4, 8);
    } else if (kind == FAULT_MISMATCH) {
        frame->data[1 + sim_random_below(&faults->random, 3)] ^= 0x80;
    } else if (kind == FAULT_STRANGER) {
        frame->id = COB_SDO_ANSWER + (frame->id - COB_SDO_ANSWER) % SIM_NODE_MAX + 1;
    }
}

/* A frame has an even number of hex digits. This leaves it an odd number, or a foreign sign. */
static void corrupt(struct sim_answer *text, uint64_t *random)
{
    static const char digits[] = "0123456789ABCDEF";
    static const char signs[] = " !#/:@GXgx~\x7f\x80\xb0\xff";
    uint8_t *const at = text->bytes + 1 + sim_random_below(random, text->size - 2);
    const size_t rest = (size_t)(text->bytes + text->size - at);

    switch (sim_random_below(random, 3)) {
    case 0:
        memmove(at, at + 1, rest - 1);
        text->size--;
        break;
    case 1:
        memmove(at + 1, at, rest);
        *at = (uint8_t)digits[sim_random_below(random, sizeof digits - 1)];
        text->size++;
        break;
    default:
        *at = (uint8_t)signs[sim_random_below(random, sizeof signs - 1)];
    }
}

void sim_can_garble(struct faults *faults, enum fault_kind kind, struct sim_answer *text)
{
    /* An even number of digits stays, or an answer such as "F00" could make the frame whole. */
    if (kind == FAULT_TRUNCATE)
        text->size = 1 + 2 * sim_random_below(&faults->random, text->size / 2);
    else if (kind == FAULT_CORRUPT)
        corrupt(text, &faults->random);
    else if (kind == FAULT_NOISE)
        faults_spoil(faults, kind, SIM_CANOPEN, text);
}
