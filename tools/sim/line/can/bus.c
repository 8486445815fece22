/* A simulated CAN bus: it carries frames between the adapter, the nodes and other stations. */
#include "tools/sim/line/can/bus.h"

#include "tools/sim/canopen/canopen.h"
#include "tools/sim/canopen/nmt.h"
#include "tools/sim/line/can/damage.h"

#include <stdlib.h>

/* No node answers so fast that it could compete with a frame that was already waiting. */
enum { TURNAROUND_NS = 1 };

static const struct strike unharmed = {.kind = FAULT_NONE};

struct sim_can_bus *sim_can_create(struct rack *rack, struct faults *faults, struct bursts *to_host,
                                   bool fast)
{
    struct sim_can_bus *const bus = calloc(1, sizeof *bus);

    if (!bus)
        return NULL;
    bus->rack = rack;
    bus->faults = faults;
    bus->to_host = to_host;
    bus->queue.fast = fast;
    bus->stations.queue = &bus->queue;
    bus->stations.bitrate = rack->bitrate;
    return bus;
}

void sim_can_clear(struct sim_can_bus *bus)
{
    bus->queue.count = 0;
    bus->queue.free_at = bus->text_done = 0;
    bus->adapter.waiting = 0;
    bus->adapter.command_size = 0;
}

static void tell_host(struct sim_can_bus *bus, const uint8_t *bytes, size_t size, int64_t time)
{
    if (size == 0 || bus->drowned)
        return;
    bus->text_done = sim_later(bus->text_done, time);
    bursts_add(bus->to_host, bytes, size, bus->text_done, false);
}

static void pass_to_host(struct sim_can_bus *bus, const struct sim_waiting *crossed, int64_t time)
{
    struct sim_answer text;
    struct sim_reply out = {(char *)text.bytes, sizeof text.bytes, 0};

    sim_can_say(&crossed->frame, &out);
    sim_say(&out, "\r");
    text.size = out.used;
    sim_can_garble(bus->faults, crossed->strike.kind, &text);

    const size_t first = crossed->strike.kind == FAULT_SPLIT ? text.size / 2 : text.size;
    tell_host(bus, text.bytes, first, time);
    tell_host(bus, text.bytes + first, text.size - first, bus->text_done + crossed->strike.delay);
}

static void note_known(struct sim_can_bus *bus, uintptr_t sender)
{
    for (size_t i = 0; i < bus->rack->count; i++) {
        struct sim_device *const node = bus->rack->places[i].device;

        if ((uintptr_t)node == sender && node->journal && !node->is_known) {
            node->is_known = true;
            sim_journal_sighting(node);
        }
    }
}

/* Faults strike only the host's requests, so that others' do not use up their counts. */
static void ask(struct sim_can_bus *bus, const struct place *place, struct sim_request *request,
                int64_t time)
{
    struct sim_device *const node = place->device;
    const struct strike strike =
        request->foreign ? unharmed : faults_choose(bus->faults, place, request);
    const uint64_t identity_reads = node->identity_reads;
    struct sim_answer answer;

    node->counts.faults += strike.kind != FAULT_NONE;
    if (strike.kind == FAULT_IGNORE)
        return;
    request->refusal = strike.refusal;
    sim_device_serve(node, request, &answer);
    if (answer.size == 0 || strike.kind == FAULT_LOSE)
        return;
    sim_can_forge(bus->faults, strike.kind, &answer.can);
    if (!request->foreign)
        bus->adapter.counts.answer_bits += sim_can_bits(&answer.can);

    struct sim_waiting waiting = {answer.can, (uintptr_t)node, request->baud,
                                  time + TURNAROUND_NS + answer.delay, .strike = strike};
    waiting.identifies = node->identity_reads > identity_reads;
    if (strike.kind == FAULT_LATE)
        waiting.ready += strike.delay;
    sim_queue_add(&bus->queue, waiting);
    waiting.ready += strike.delay;
    if (strike.kind == FAULT_DUPLICATE)
        sim_queue_add(&bus->queue, waiting);
}

static void pass_to_nodes(struct sim_can_bus *bus, const struct sim_waiting *crossed, int64_t time)
{
    struct rack *const rack = bus->rack;
    const int64_t port_empty = rack->journal.port_empty;
    struct sim_request request = {.protocol = SIM_CANOPEN,
                                  .can = crossed->frame,
                                  .baud = crossed->bitrate,
                                  .time = time + rack->lead,
                                  .foreign = crossed->sender != SIM_HOST};

    sim_canopen_name(&request);

    /* The port may have been seen empty again while the frame waited. */
    rack->journal.port_empty = request.foreign ? port_empty : crossed->written_after;
    for (size_t i = 0; i < rack->count; i++) {
        if (rack->places[i].device->model->hears(rack->places[i].device, &request))
            ask(bus, &rack->places[i], &request, time);
    }
    rack->journal.port_empty = port_empty;
}

static bool is_acknowledged(const struct sim_can_bus *bus)
{
    for (size_t i = 0; i < bus->rack->count; i++) {
        if (sim_canopen_acknowledges(bus->rack->places[i].device, bus->adapter.bitrate))
            return true;
    }
    return bus->stations.traffic_rate > 0 && bus->stations.bitrate == bus->adapter.bitrate;
}

static void check_adapter(struct sim_can_bus *bus, int64_t now)
{
    struct sim_adapter *const adapter = &bus->adapter;
    const bool alone = adapter->waiting > 0 && !is_acknowledged(bus);

    adapter->unacknowledged |= alone && sim_adapter_sends(adapter);
    if (bus->held)
        sim_queue_postpone(&bus->queue, SIM_HOST, now);
    if (adapter->waiting > 0 && (!sim_adapter_sends(adapter) || (alone && !adapter->holds))) {
        sim_queue_drop(&bus->queue, SIM_HOST);
        adapter->waiting = 0;
    }
    bus->held = alone && adapter->waiting > 0;
}

static void let_nodes_speak(struct sim_can_bus *bus, int64_t now)
{
    for (size_t i = 0; i < bus->rack->count; i++) {
        struct sim_device *const node = bus->rack->places[i].device;
        struct sim_can_frame frame;

        while (sim_nmt_speak(node, now + bus->rack->lead, &frame)) {
            const struct sim_waiting waiting = {
                frame, (uintptr_t)node,    sim_canopen_bitrate(node),
                now,   .strike = unharmed, .identifies = sim_nmt_is_boot_up(&frame)};

            if (!node->muted)
                sim_queue_add(&bus->queue, waiting);
        }
    }
}

static uintptr_t held_sender(const struct sim_can_bus *bus)
{
    return bus->held ? SIM_HOST : SIM_NOBODY;
}

static void carry(struct sim_can_bus *bus)
{
    const struct sim_waiting crossed = sim_queue_take(&bus->queue, held_sender(bus));
    const int64_t time = bus->queue.free_at;

    if (crossed.sender == SIM_HOST) {
        bus->adapter.waiting--;
        sim_stations_react(&bus->stations, SIM_AFTER_HOST, &crossed.frame, time);
    } else if (sim_adapter_receives(&bus->adapter, crossed.bitrate)) {
        pass_to_host(bus, &crossed, time);
        if (crossed.identifies)
            note_known(bus, crossed.sender);
    }
    pass_to_nodes(bus, &crossed, time);
}

void sim_can_run(struct sim_can_bus *bus, int64_t now, int64_t until)
{
    sim_stations_run(&bus->stations, now);
    for (;;) {
        let_nodes_speak(bus, now);
        check_adapter(bus, now);

        const int64_t due = sim_queue_due(&bus->queue, held_sender(bus));
        if (due == SIM_NEVER || due > until)
            return;
        carry(bus);
    }
}

void sim_can_settle(struct sim_can_bus *bus, int64_t now)
{
    const int64_t bits = bus->held || bus->queue.fast ? 0 : bus->adapter.waiting * SIM_CAN_BITS_MAX;

    sim_can_run(bus, now, bits > 0 ? now + bits * NS_PER_S / bus->adapter.bitrate : now);
}

void sim_can_drain(struct sim_can_bus *bus, int64_t now)
{
    sim_can_run(bus, now, SIM_NEVER);
    bus->queue.free_at = bus->text_done = now;
}

int64_t sim_can_due(const struct sim_can_bus *bus)
{
    int64_t due =
        sim_sooner(sim_queue_due(&bus->queue, held_sender(bus)), sim_stations_due(&bus->stations));

    for (size_t i = 0; i < bus->rack->count; i++) {
        const int64_t own = sim_nmt_due(bus->rack->places[i].device);

        if (own != SIM_NEVER)
            due = sim_sooner(due, sim_later(own - bus->rack->lead, 1));
    }
    return due;
}

static void send_for_host(struct sim_can_bus *bus, const struct sim_can_frame *frame, int64_t now)
{
    sim_stations_react(&bus->stations, SIM_BEFORE_HOST, frame, now);
    sim_queue_add(&bus->queue,
                  (struct sim_waiting){*frame, SIM_HOST, bus->adapter.bitrate, now,
                                       bus->rack->journal.port_empty, .strike = unharmed});
    bus->adapter.waiting = (uint32_t)sim_queue_count(&bus->queue, SIM_HOST);
}

void sim_can_hear(struct sim_can_bus *bus, const uint8_t *bytes, size_t size, int64_t now)
{
    sim_can_run(bus, now, now);
    for (size_t i = 0; i < size; i++) {
        char text[SIM_CAN_TEXT_SIZE];
        struct sim_reply answer = {text, sizeof text, 0};
        struct sim_can_frame frame;

        if (sim_adapter_take(&bus->adapter, bytes[i], &answer, &frame))
            send_for_host(bus, &frame, now);
        tell_host(bus, (const uint8_t *)text, answer.used, now);
        if (bytes[i] == '\r')
            sim_can_run(bus, now, now);
    }
}
