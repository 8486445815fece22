/* The frames that wait for a simulated CAN bus, and which of them wins it. */
#include "tools/sim/line/can/queue.h"

#include <string.h>

size_t sim_queue_count(const struct sim_can_queue *queue, uintptr_t sender)
{
    size_t count = 0;

    for (size_t i = 0; i < queue->count; i++)
        count += queue->list[i].sender == sender;
    return count;
}

void sim_queue_add(struct sim_can_queue *queue, struct sim_waiting waiting)
{
    waiting.behind = sim_queue_count(queue, waiting.sender) > 0;
    if (queue->count < SIM_CAN_QUEUE_MAX)
        queue->list[queue->count++] = waiting;
}

static bool competes(const struct sim_waiting *waiting, uintptr_t held, int64_t start)
{
    return !waiting->behind && waiting->sender != held && waiting->ready <= start;
}

/* Returns the winner's place, or the count. */
static size_t arbitrate(const struct sim_can_queue *queue, uintptr_t held, int64_t *start)
{
    size_t winner = queue->count;

    *start = SIM_NEVER;
    for (size_t i = 0; i < queue->count; i++) {
        if (competes(&queue->list[i], held, *start))
            *start = queue->list[i].ready;
    }
    *start = sim_later(*start, queue->free_at);
    for (size_t i = 0; i < queue->count; i++) {
        if (competes(&queue->list[i], held, *start) &&
            (winner == queue->count ||
             sim_can_rank(&queue->list[i].frame) < sim_can_rank(&queue->list[winner].frame)))
            winner = i;
    }
    return winner;
}

static int64_t time_of(const struct sim_can_queue *queue, const struct sim_waiting *waiting)
{
    return queue->fast ? 0 : sim_can_bits(&waiting->frame) * NS_PER_S / waiting->bitrate;
}

int64_t sim_queue_due(const struct sim_can_queue *queue, uintptr_t held)
{
    int64_t start;
    const size_t winner = arbitrate(queue, held, &start);

    return winner < queue->count ? start + time_of(queue, &queue->list[winner]) : SIM_NEVER;
}

static void remove_at(struct sim_can_queue *queue, size_t place)
{
    const uintptr_t sender = queue->list[place].sender;

    queue->count--;
    memmove(queue->list + place, queue->list + place + 1,
            (queue->count - place) * sizeof *queue->list);
    while (place < queue->count && queue->list[place].sender != sender)
        place++;
    if (place < queue->count)
        queue->list[place].behind = false;
}

/* Two nodes of one number that send the same bits at the same moment make one frame. */
static bool coincide(const struct sim_waiting *a, const struct sim_waiting *b)
{
    return a->sender > SIM_TRAFFIC && b->sender > SIM_TRAFFIC && a->sender != b->sender &&
           !b->behind && a->ready == b->ready && a->bitrate == b->bitrate &&
           sim_can_same(&a->frame, &b->frame);
}

struct sim_waiting sim_queue_take(struct sim_can_queue *queue, uintptr_t held)
{
    int64_t start;
    const size_t winner = arbitrate(queue, held, &start);
    const struct sim_waiting taken = queue->list[winner];

    queue->free_at = start + time_of(queue, &taken);
    remove_at(queue, winner);
    for (size_t i = queue->count; i-- > 0;) {
        if (coincide(&taken, &queue->list[i]))
            remove_at(queue, i);
    }
    return taken;
}

void sim_queue_postpone(struct sim_can_queue *queue, uintptr_t sender, int64_t ready)
{
    for (size_t i = 0; i < queue->count; i++) {
        if (queue->list[i].sender == sender)
            queue->list[i].ready = sim_later(queue->list[i].ready, ready);
    }
}

void sim_queue_drop(struct sim_can_queue *queue, uintptr_t sender)
{
    for (size_t i = queue->count; i-- > 0;) {
        if (queue->list[i].sender == sender)
            remove_at(queue, i);
    }
}
