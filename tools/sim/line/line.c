/* A simulated line's public calls, and the thread that moves bytes between its port and wire. */
#include "tools/sim/line/line.h"

#include "tools/common/thread.h"
#include "tools/sim/line/control.h"
#include "tools/sim/line/replay.h"
#include "tools/sim/line/tcp.h"
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/timerfd.h>
#include <unistd.h>

enum { READ_SIZE = 4096, READS_BEFORE_CONTROL = 64, JOURNAL_LOOK_MS = 10 };

/* A timer descriptor has no slack, unlike the timeout of poll(). Setting it also clears it. */
static void wake_at(struct sim_line *line, int64_t due)
{
    struct itimerspec when = {0};

    if (due == line->timer_due)
        return;
    if (due != SIM_NEVER)
        when.it_value = (struct timespec){(time_t)(due / NS_PER_S), (long)(due % NS_PER_S)};
    timerfd_settime(line->timer, TFD_TIMER_ABSTIME, &when, NULL);
    line->timer_due = due;
}

/* Returns whether any bytes had come. */
static bool receive(struct sim_line *line)
{
    uint8_t bytes[READ_SIZE];
    uint32_t baud = line->port.baud;
    const int64_t before = awake_ns();
    const size_t size =
        line->port.plugged ? line->port.kind->read(&line->port, bytes, sizeof bytes, &baud) : 0;

    if (size > 0)
        wire_hear(&line->wire, bytes, size, baud, awake_ns());
    else
        line->wire.rack.journal.port_empty = before;
    return size > 0;
}

static void transmit(struct sim_line *line)
{
    const int64_t now = awake_ns();
    const int64_t next_run = wire_run(&line->wire, now);

    while (wire_due(&line->wire) <= now) {
        struct burst *const burst = wire_take(&line->wire, now);

        if (line->port.plugged)
            line->port.kind->write(&line->port, burst->bytes, burst->size);
        free(burst);
    }
    if (line->port.plugged)
        wire_babble(&line->wire, now);
    wake_at(line, sim_sooner(wire_due(&line->wire), next_run));
}

static void *serve(void *argument)
{
    struct sim_line *const line = argument;
    bool journal = false;

    for (bool stopping = false; !stopping;) {
        struct epoll_event event = {.data.fd = -1};

        /* A journal dates each frame from when the port was last seen empty, so it looks often. */
        epoll_wait(line->port.poller, &event, 1, journal ? JOURNAL_LOOK_MS : -1);
        pthread_mutex_lock(&line->lock);
        stopping = line->stopping;
        journal = line->wire.rack.journal.on;
        if (!stopping) {
            if (event.data.fd != line->timer)
                receive(line);
            if (journal)
                receive(line);
            transmit(line);
        }
        pthread_mutex_unlock(&line->lock);
    }
    return NULL;
}

static bool start_serving(struct sim_line *line)
{
    errno = start_thread(&line->thread, serve, line);
    line->has_thread = errno == 0;
    return line->has_thread;
}

static bool attach(struct sim_line *line, struct sim_reply *reply)
{
    struct port *const port = &line->port;

    port->poller = epoll_create1(EPOLL_CLOEXEC);
    line->timer = timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC);
    if (port->poller < 0 || line->timer < 0 || !port_watch(port, line->timer))
        return SIM_FAIL(reply, "cannot start a line: %s", SIM_ERRNO_TEXT(errno));
    port->plugged = port->kind->plug(port, reply);
    if (line->wire.can)
        port_name_adapter(port, line->wire.rack.bitrate);
    if (port->plugged && !start_serving(line))
        return SIM_FAIL(reply, "cannot start a line's thread: %s", SIM_ERRNO_TEXT(errno));
    return port->plugged;
}

static bool take_options(struct port *port, const struct sim_options *options,
                         struct sim_reply *reply)
{
    if (port->baud < SIM_BAUD_MIN || port->baud > SIM_BAUD_MAX)
        return SIM_FAIL(reply, "a baud rate is from %d to %d", SIM_BAUD_MIN, SIM_BAUD_MAX);
    if (options->link && (options->tcp || options->detached))
        return SIM_FAIL(reply, "only a pseudo-terminal can have a link");
    if (options->detached)
        return !options->tcp || SIM_FAIL(reply, "a detached line has no TCP port");
    if (options->link && snprintf(port->link, sizeof port->link, "%s", options->link) >= PATH_MAX)
        return SIM_FAIL(reply, "the link's path is too long");
    port->kind = options->tcp ? &sim_tcp_port : &sim_pty_port;
    return !options->tcp || port_resolve(port, options->tcp, reply);
}

static bool choose_bus(struct wire *wire, const struct sim_options *options, bool has_node,
                       struct sim_reply *reply)
{
    const uint32_t bitrate = options->bitrate ? options->bitrate : SIM_DEFAULT_BITRATE;
    uint32_t adapter = SIM_LAWICEL;

    if (!has_node && !options->adapter && options->bitrate == 0)
        return true;
    if (options->tcp)
        return SIM_FAIL(reply, "a CAN adapter is on a pseudo-terminal, not on TCP");
    if (!sim_adapter_has_bitrate(bitrate))
        return SIM_FAIL(
            reply,
            "a bit rate is 10000, 20000, 50000, 100000, 125000, 250000, 500000, 800000 or 1000000");
    if (options->adapter && !sim_read_choice(options->adapter, sim_adapter_kinds, &adapter, reply))
        return false;
    return wire_make_can(wire, bitrate, adapter) || SIM_FAIL(reply, "out of memory");
}

static bool add_devices(struct rack *rack, const char *const *devices, size_t count,
                        struct sim_reply *reply)
{
    for (size_t i = 0; i < count; i++) {
        char text[512];
        struct sim_reply reason = {text, sizeof text, 0};

        if (!rack_add(rack, devices[i], &reason))
            return SIM_FAIL(reply, "%.200s: %s", devices[i], text);
    }
    return true;
}

static sensorhal_status set_up(struct sim_line *line, const struct sim_options *options,
                               const char *const *devices, size_t count, struct sim_reply *reply)
{
    const uint32_t baud = options->baud ? options->baud : SIM_DEFAULT_BAUD;

    pthread_mutex_init(&line->lock, NULL);
    wire_init(&line->wire, baud, options->seed, options->fast || options->detached);
    line->port = (struct port){.poller = -1, .stream = -1, .anchor = -1, .baud = baud};
    line->timer = -1;
    line->timer_due = SIM_NEVER;
    if (!take_options(&line->port, options, reply) ||
        !choose_bus(&line->wire, options, count > 0 && rack_spec_is_node(devices[0]), reply) ||
        !add_devices(&line->wire.rack, devices, count, reply))
        return SENSORHAL_E_INVALID;
    for (const char *const *path = options->audits; path && *path; path++) {
        if (!replay_file(&line->wire.rack, *path, reply))
            return SENSORHAL_E_INVALID;
    }
    wire_run(&line->wire, awake_ns());
    return options->detached || attach(line, reply) ? SENSORHAL_OK : SENSORHAL_E_PORT;
}

sensorhal_status sim_line_open(const struct sim_options *options, const char *const *devices,
                               size_t count, struct sim_line **line, sensorhal_error *error)
{
    sensorhal_error failure = {.status = SENSORHAL_E_SYSTEM, .message = "out of memory"};
    struct sim_reply reply = {failure.message, sizeof failure.message, 0};

    *line = calloc(1, sizeof **line);
    if (*line)
        failure.status = set_up(*line, options, devices, count, &reply);
    if (failure.status == SENSORHAL_OK)
        return SENSORHAL_OK;
    sim_line_close(*line);
    *line = NULL;
    if (error)
        *error = failure;
    return failure.status;
}

void sim_line_close(struct sim_line *line)
{
    if (!line)
        return;
    if (line->has_thread) {
        pthread_mutex_lock(&line->lock);
        line->stopping = true;
        wake_at(line, awake_ns());
        pthread_mutex_unlock(&line->lock);
        pthread_join(line->thread, NULL);
    }
    if (line->port.plugged)
        line->port.kind->unplug(&line->port);
    port_close(&line->port, &line->port.anchor);
    port_close(&line->port, &line->timer);
    if (line->port.poller >= 0)
        close(line->port.poller);
    wire_destroy(&line->wire);
    pthread_mutex_destroy(&line->lock);
    free(line);
}

const char *sim_line_path(const struct sim_line *line)
{
    return port_path(&line->port);
}

const char *sim_line_port(const struct sim_line *line)
{
    return line->wire.can ? line->port.adapter_name : port_path(&line->port);
}

uint32_t sim_line_bitrate(const struct sim_line *line)
{
    return line->wire.rack.bitrate;
}

bool sim_line_control(struct sim_line *line, const char *command, char *reply, size_t size)
{
    struct sim_reply out = {reply, size, 0};
    char *const words = strdup(command);

    if (size > 0)
        *reply = '\0';
    if (!words)
        return SIM_FAIL(&out, "out of memory");
    pthread_mutex_lock(&line->lock);

    /* A request that has no answer to wait for still comes before a command given after it. */
    for (int i = 0; i < READS_BEFORE_CONTROL && receive(line); i++)
        continue;
    if (line->wire.can)
        sim_can_settle(line->wire.can, awake_ns());

    const bool done = line_control(line, words, &out);
    if (line->has_thread)
        transmit(line);
    else
        wire_run(&line->wire, awake_ns());
    pthread_mutex_unlock(&line->lock);
    free(words);
    return done;
}

size_t sim_line_exchange(struct sim_line *line, const uint8_t *request, size_t size,
                         uint8_t *answer, size_t capacity)
{
    struct wire *const wire = &line->wire;
    size_t used = 0;

    pthread_mutex_lock(&line->lock);

    const int64_t now = awake_ns();
    wire_hear(wire, request, size, line->port.baud, now);
    if (wire->can)
        sim_can_drain(wire->can, now);
    wire_babble(wire, now);
    while (wire_due(wire) != SIM_NEVER) {
        struct burst *const burst = wire_take(wire, now);
        const size_t part = burst->size < capacity - used ? burst->size : capacity - used;

        if (part > 0)
            memcpy(answer + used, burst->bytes, part);
        used += part;
        free(burst);
    }
    pthread_mutex_unlock(&line->lock);
    return used;
}
