/* Bytes on their way to the host. */
#include "tools/sim/line/bursts.h"

#include <stdlib.h>
#include <string.h>

enum { BURSTS_MAX = 4096 };

void bursts_add(struct bursts *bursts, const uint8_t *bytes, size_t size, int64_t due,
                bool ends_msp)
{
    struct burst *const burst = bursts->count < BURSTS_MAX ? malloc(sizeof *burst + size) : NULL;
    struct burst **at = &bursts->first;

    if (!burst)
        return;
    while (*at && (*at)->due <= due)
        at = &(*at)->next;
    *burst = (struct burst){.next = *at, .due = due, .ends_msp_answer = ends_msp, .size = size};
    memcpy(burst->bytes, bytes, size);
    *at = burst;
    bursts->count++;
}

struct burst *bursts_take(struct bursts *bursts)
{
    struct burst *const burst = bursts->first;

    bursts->first = burst->next;
    bursts->count--;
    return burst;
}
