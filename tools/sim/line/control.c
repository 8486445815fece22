/* The control commands that concern a simulated line as a whole. */
#include "tools/sim/line/control.h"

#include "tools/sim/line/can/control.h"
#include "tools/sim/line/device_control.h"
#include "tools/sim/line/line.h"

#include <stdio.h>
#include <string.h>

#define LEAD_MAX (NS_PER_S * 86400 * 365 * 100)

/* A command's arguments, as one text. */
struct order {
    struct sim_line *line;
    char *words;
    struct sim_reply *reply;
};

static bool add(const struct order *order)
{
    return rack_add(&order->line->wire.rack, order->words, order->reply);
}

/* Removes what is at the address from the first `count` places; with `whole`, its stack too. */
static void remove_at(struct rack *rack, const char *address, size_t count, bool whole)
{
    const size_t spared = rack->count - count;

    for (size_t i = 0; i < rack->count - spared;) {
        const struct place *const place = &rack->places[i];

        if (place_is_at(place, address)) {
            rack_remove(rack, whole && place->bridge ? place->bridge : place->device);
            i = 0;
        } else {
            i++;
        }
    }
}

static bool remove_device(const struct order *order)
{
    struct rack *const rack = &order->line->wire.rack;
    char address[SIM_ADDRESS_SIZE];

    if (!rack_read_address(order->words, address, order->reply) ||
        !rack_has(rack, address, order->reply))
        return false;
    remove_at(rack, address, rack->count, false);
    return true;
}

static bool replace(const struct order *order)
{
    struct rack *const rack = &order->line->wire.rack;
    const size_t count = rack->count;
    char address[SIM_ADDRESS_SIZE];
    char *spec = order->words;

    if (!rack_read_address(sim_next_word(&spec), address, order->reply) ||
        !rack_has(rack, address, order->reply) || !rack_add(rack, spec, order->reply))
        return false;
    remove_at(rack, address, count, rack->places[count].bridge != NULL);
    return true;
}

static bool list_devices(const struct order *order)
{
    const struct rack *const rack = &order->line->wire.rack;

    for (size_t i = 0; i < rack->count; i++) {
        char address[SIM_ADDRESS_SIZE];

        rack->places[i].device->model->address(rack->places[i].device, address);
        sim_say(order->reply, "%s%s", i > 0 ? " " : "", address);
    }
    return true;
}

static bool advance(const struct order *order)
{
    struct rack *const rack = &order->line->wire.rack;
    int64_t time;

    if (!sim_read_time(order->words, &time, order->reply))
        return false;
    if (rack->lead > LEAD_MAX)
        return SIM_FAIL(order->reply, "the devices' clock is a century ahead already");
    rack->lead += time;
    rack->journal.lead = rack->lead;
    rack_advance(rack);
    return true;
}

static bool journal(const struct order *order)
{
    struct rack *const rack = &order->line->wire.rack;

    rack_advance(rack);
    if (*order->words == '\0')
        return sim_journal_take(&rack->journal, order->reply);
    if (!sim_same(order->words, "on"))
        return SIM_FAIL(order->reply, "the command is: journal [on]");
    rack->journal.on = true;
    for (size_t i = 0; i < rack->count; i++)
        sim_journal_add(&rack->journal, rack->places[i].device);
    return true;
}

static bool add_fault(const struct order *order)
{
    struct wire *const wire = &order->line->wire;

    return faults_add(&wire->faults, &wire->rack, order->words, order->reply);
}

static void set_babble(struct wire *wire, bool on)
{
    if (on != wire->babble)
        wire_clear(wire);
    wire->babble = on;
    if (wire->can)
        wire->can->drowned = on;
}

static bool heal(const struct order *order)
{
    order->line->wire.faults.count = 0;
    order->line->wire.echo = false;
    order->line->wire.most_baud = 0;
    set_babble(&order->line->wire, false);
    if (order->line->wire.can)
        sim_stations_clear(&order->line->wire.can->stations);
    return true;
}

static bool echo(const struct order *order)
{
    return sim_read_switch(order->words, &order->line->wire.echo, order->reply);
}

static bool babble(const struct order *order)
{
    bool on;

    if (!sim_read_switch(order->words, &on, order->reply))
        return false;
    set_babble(&order->line->wire, on);
    return true;
}

static bool cable(const struct order *order)
{
    return sim_read_whole(order->words, 0, SIM_BAUD_MAX, &order->line->wire.most_baud,
                          order->reply);
}

static bool unplug(const struct order *order)
{
    struct port *const port = &order->line->port;

    if (port->plugged)
        port->kind->unplug(port);
    port->plugged = false;
    wire_clear(&order->line->wire);
    if (order->line->wire.can)
        sim_adapter_reset(&order->line->wire.can->adapter);
    return true;
}

static bool replug(const struct order *order)
{
    struct port *const port = &order->line->port;

    if (!port->plugged)
        port->plugged = port->kind->plug(port, order->reply);
    if (!port->plugged || port->kind != &sim_pty_port || *port->link != '\0')
        return port->plugged;
    if (order->line->wire.can)
        port_name_adapter(port, order->line->wire.rack.bitrate);
    sim_say(order->reply, "%s", order->line->wire.can ? port->adapter_name : port->name);
    return true;
}

static bool drop(const struct order *order)
{
    port_close(&order->line->port, &order->line->port.stream);
    return true;
}

static bool stall(const struct order *order)
{
    struct port *const port = &order->line->port;

    port_ignore(port, port->stream);
    port->stalled = true;
    return true;
}

static bool set_greeting(const struct order *order)
{
    if (strlen(order->words) + 2 >= GREETING_SIZE)
        return SIM_FAIL(order->reply, "a greeting has %d bytes at most", GREETING_SIZE - 3);
    snprintf(order->line->port.greeting, GREETING_SIZE, "%s%s", order->words,
             *order->words ? "\r\n" : "");
    return true;
}

static bool adapter(const struct order *order)
{
    return sim_can_control_adapter(order->line->wire.can, order->words, order->reply);
}

static bool frame(const struct order *order)
{
    return sim_can_control_frame(order->line->wire.can, order->words, order->reply);
}

static bool master(const struct order *order)
{
    return sim_stations_add_master(&order->line->wire.can->stations, order->words, awake_ns(),
                                   order->reply);
}

static bool traffic(const struct order *order)
{
    return sim_stations_set_traffic(&order->line->wire.can->stations, order->words, awake_ns(),
                                    order->reply);
}

enum command_flag {
    BARE = 1 << 0,
    NEEDS_PORT = 1 << 1,
    NEEDS_TCP = 1 << 2,
    NEEDS_SERIAL = 1 << 3,
    NEEDS_CAN = 1 << 4,
};

static const struct command {
    const char *name;
    bool (*run)(const struct order *order);
    unsigned flags;
} commands[] = {
    {"add", add, 0},
    {"remove", remove_device, 0},
    {"replace", replace, 0},
    {"devices", list_devices, BARE},
    {"advance", advance, 0},
    {"journal", journal, 0},
    {"fault", add_fault, 0},
    {"heal", heal, BARE},
    {"echo", echo, 0},
    {"babble", babble, 0},
    {"cable", cable, NEEDS_SERIAL},
    {"unplug", unplug, BARE | NEEDS_PORT},
    {"replug", replug, BARE | NEEDS_PORT},
    {"drop", drop, BARE | NEEDS_TCP},
    {"stall", stall, BARE | NEEDS_TCP},
    {"greeting", set_greeting, NEEDS_TCP},
    {"adapter", adapter, NEEDS_CAN},
    {"frame", frame, NEEDS_CAN},
    {"master", master, NEEDS_CAN},
    {"traffic", traffic, NEEDS_CAN},
};

static bool run(const struct command *command, const struct order *order)
{
    const struct port_kind *const kind = order->line->port.kind;

    if (command->flags & BARE && *order->words != '\0')
        return SIM_FAIL(order->reply, "%s takes no arguments", command->name);
    if (command->flags & NEEDS_PORT && !kind)
        return SIM_FAIL(order->reply, "%s needs a line with a port", command->name);
    if (command->flags & NEEDS_TCP && kind != &sim_tcp_port)
        return SIM_FAIL(order->reply, "%s needs a line on TCP", command->name);
    if (command->flags & NEEDS_SERIAL && order->line->wire.can)
        return SIM_FAIL(order->reply, "%s needs a serial line", command->name);
    if (command->flags & NEEDS_CAN && !order->line->wire.can)
        return SIM_FAIL(order->reply, "%s needs a CAN bus", command->name);
    return command->run(order);
}

bool line_control(struct sim_line *line, char *command, struct sim_reply *reply)
{
    for (size_t end = strlen(command); end > 0 && strchr(" \t\r\n", command[end - 1]); end--)
        command[end - 1] = '\0';

    const char *const name = sim_next_word(&command);
    const struct device_command *const for_device = device_command_find(name);
    if (for_device)
        return device_command_run(for_device, &line->wire.rack, command, reply);
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        if (sim_same(commands[i].name, name))
            return run(&commands[i], &(struct order){line, command, reply});
    }
    return SIM_FAIL(reply, "there is no command \"%s\"", name);
}
