/* The other stations on a simulated CAN bus: SDO masters, and background traffic. */
#include "tools/sim/line/can/stations.h"

#include "tools/sim/canopen/protocol.h"
#include "tools/sim/model/setting.h"

#include <stdlib.h>
#include <string.h>

#define FIELD(name) offsetof(struct sim_master, name)

/* A simulator that was held up makes up for no more traffic than this. */
#define LAG_MAX (20 * NS_PER_MS)

enum { TRAFFIC_RATE_MAX = 20000, TRAFFIC_PDOS = 4, PDO_ID_STEP = 0x100, BACKLOG_MAX = 32 };

static const char *const moments[] = {"now", "before", "after", NULL};

static const struct sim_setting options[] = {
    {"when", FIELD(when), SIM_CHOICE, .choices = moments},
    {"every", FIELD(period), .type = SIM_TIME},
    {"delay", FIELD(delay), .type = SIM_TIME},
    {"count", FIELD(count), SIM_WHOLE, .least = 1, .most = UINT32_MAX},
    {"skip", FIELD(skip), SIM_WHOLE, .most = UINT32_MAX},
    {"on", FIELD(pattern), SIM_TEXT, .most = FAULT_PATTERN_SIZE - 1},
    {0},
};

static bool read_node(const char *text, uint32_t *node, struct sim_reply *reply)
{
    return (sim_starts(text, "canopen:") &&
            sim_read_whole(text + strlen("canopen:"), 1, SIM_NODE_MAX, node, reply)) ||
           SIM_FAIL(reply, "\"%s\" is not a node from canopen:1 to canopen:127", text);
}

static bool read_request(const char *address, char *object, struct sim_master *master,
                         struct sim_reply *reply)
{
    const char *const value = sim_split(object, '=');
    const char *const instance = sim_split(object, ':');
    uint32_t node;
    uint32_t index = 0;
    uint32_t subindex = 0;
    uint32_t data = 0;

    if (!read_node(address, &node, reply))
        return false;
    master->same_object = sim_same(object, "same") && !instance;
    if (!master->same_object && (!instance || !sim_starts(object, "0x") ||
                                 !sim_read_whole(object, 0, UINT16_MAX, &index, reply) ||
                                 !sim_read_whole(instance, 0, UINT8_MAX, &subindex, reply)))
        return SIM_FAIL(reply, "an object is like 0x2100:1, or \"same\"");
    if (value && !sim_read_whole(value, 0, UINT32_MAX, &data, reply))
        return false;
    master->request =
        sim_sdo_frame(COB_SDO_REQUEST + node, value ? SDO_DOWNLOAD | SDO_EXPEDITED : SDO_UPLOAD,
                      (uint16_t)index, (uint8_t)subindex, data);
    return true;
}

bool sim_stations_add_master(struct sim_stations *stations, char *words, int64_t now,
                             struct sim_reply *reply)
{
    const char *const address = sim_next_word(&words);
    struct sim_master master = {0};

    if (!read_request(address, sim_next_word(&words), &master, reply))
        return false;
    while (*words != '\0') {
        char *const key = sim_next_word(&words);
        const char *const value = sim_split(key, '=');
        const struct sim_setting *const option = sim_setting_find(options, key);

        if (!option || !value)
            return SIM_FAIL(reply, "a master has no option \"%s\"", key);
        if (!sim_setting_access(option, &master, value, reply))
            return false;
    }

    const bool timed = master.when == SIM_BY_THE_CLOCK;
    if (timed && (master.same_object || master.skip > 0 || *master.pattern != '\0'))
        return SIM_FAIL(reply, "same, on and skip need when=before or when=after");
    if ((!timed && master.period > 0) || (master.when == SIM_BEFORE_HOST && master.delay > 0))
        return SIM_FAIL(reply, "when takes no every, and when=before no delay");
    if (master.period > 0 && master.period < NS_PER_MS)
        return SIM_FAIL(reply, "a master asks every 1ms at most");
    if (stations->master_count == SIM_MASTERS_MAX)
        return SIM_FAIL(reply, "a line has %d other masters at most", SIM_MASTERS_MAX);
    if (timed && master.period == 0)
        master.count = 1;
    master.due = timed ? now + master.delay : SIM_NEVER;
    stations->masters[stations->master_count++] = master;
    return true;
}

bool sim_stations_set_traffic(struct sim_stations *stations, char *words, int64_t now,
                              struct sim_reply *reply)
{
    uint32_t rate;
    uint32_t node = SIM_NODE_MAX;

    if (!sim_read_whole(sim_next_word(&words), 0, TRAFFIC_RATE_MAX, &rate, reply) ||
        (*words != '\0' && !read_node(words, &node, reply)))
        return false;
    stations->traffic_rate = rate;
    stations->traffic_node = node;
    stations->traffic_due = now;
    return true;
}

void sim_stations_clear(struct sim_stations *stations)
{
    stations->master_count = 0;
    stations->traffic_rate = 0;
}

int64_t sim_stations_due(const struct sim_stations *stations)
{
    int64_t due = stations->traffic_rate > 0 ? stations->traffic_due : SIM_NEVER;

    for (size_t i = 0; i < stations->master_count; i++)
        due = sim_sooner(due, stations->masters[i].due);
    return due;
}

static void send_frame(struct sim_stations *stations, enum sim_sender sender,
                       struct sim_can_frame frame, int64_t ready)
{
    if (sim_queue_count(stations->queue, sender) < BACKLOG_MAX)
        sim_queue_add(stations->queue, (struct sim_waiting){frame, sender, stations->bitrate, ready,
                                                            .strike = {.kind = FAULT_NONE}});
}

/* Returns false if that was its last request, and the next master has taken its place. */
static bool ask(struct sim_stations *stations, size_t place, int64_t ready)
{
    struct sim_master *const master = &stations->masters[place];

    send_frame(stations, SIM_MASTER, master->request, ready);
    if (master->count == 0 || --master->count > 0)
        return true;
    memmove(master, master + 1, (--stations->master_count - place) * sizeof *master);
    return false;
}

/* Four PDOs with a count in them, then a heartbeat. */
static struct sim_can_frame next_traffic(struct sim_stations *stations)
{
    const uint32_t turn = stations->traffic_count++ % (TRAFFIC_PDOS + 1);
    struct sim_can_frame frame = {COB_TRANSMIT_PDO + turn * PDO_ID_STEP + stations->traffic_node,
                                  .size = SIM_CAN_DATA_MAX};

    if (turn == TRAFFIC_PDOS)
        return (struct sim_can_frame){COB_HEARTBEAT + stations->traffic_node, .size = 1,
                                      .data = {NMT_OPERATIONAL}};
    sim_can_put(&frame, 0, 4, stations->traffic_count);
    return frame;
}

void sim_stations_run(struct sim_stations *stations, int64_t now)
{
    for (size_t i = 0; i < stations->master_count;) {
        struct sim_master *const master = &stations->masters[i];
        const int64_t next = master->due <= now ? master->due + master->period : SIM_NEVER;

        if (next != SIM_NEVER)
            master->due = next > now ? next : now + master->period;
        i += next == SIM_NEVER || ask(stations, i, now);
    }
    stations->traffic_due = sim_later(stations->traffic_due, now - LAG_MAX);
    while (stations->traffic_rate > 0 && stations->traffic_due <= now) {
        send_frame(stations, SIM_TRAFFIC, next_traffic(stations), stations->traffic_due);
        stations->traffic_due += NS_PER_S / stations->traffic_rate;
    }
}

static bool is_prompted(struct sim_master *master, enum sim_moment moment,
                        const struct sim_can_frame *frame)
{
    if (master->when != moment || sim_sdo_server(frame) != sim_sdo_server(&master->request) ||
        !sim_canopen_matches(frame, master->pattern))
        return false;
    if (master->skip > 0) {
        master->skip--;
        return false;
    }
    if (master->same_object)
        memcpy(master->request.data + 1, frame->data + 1, 3);
    return true;
}

void sim_stations_react(struct sim_stations *stations, enum sim_moment moment,
                        const struct sim_can_frame *frame, int64_t now)
{
    for (size_t i = 0; i < stations->master_count;) {
        struct sim_master *const master = &stations->masters[i];

        i += !is_prompted(master, moment, frame) || ask(stations, i, now + master->delay);
    }
}
