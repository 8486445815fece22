/* A serial-line CAN adapter: the commands of the Lawicel protocol, and the state that they set. */
#include "tools/sim/line/can/adapter.h"

#include "tools/sim/canopen/protocol.h"

#include <string.h>

enum { WAITING_MAX = 32, CANABLE_FIRST_BITRATE = 125000, CANABLE_S7 = 750000 };

/* The answer to `F`. It has no bit for bus-off, which shows as the errors that lead there. */
enum { QUEUE_FULL = 0x02, ERROR_WARNING = 0x04, ERROR_PASSIVE = 0x20, BUS_ERROR = 0x80 };

const char *const sim_adapter_kinds[] = {"lawicel", "canable", NULL};

static const uint32_t bitrates[] = {10000,  20000,  50000,  100000, 125000,
                                    250000, 500000, 800000, 1000000};

bool sim_adapter_has_bitrate(uint32_t bitrate)
{
    for (size_t i = 0; i < COUNT_OF(bitrates); i++) {
        if (bitrates[i] == bitrate)
            return true;
    }
    return false;
}

bool sim_adapter_sends(const struct sim_adapter *adapter)
{
    return adapter->channel == SIM_CHANNEL_OPEN && !adapter->bus_off;
}

bool sim_adapter_receives(const struct sim_adapter *adapter, uint32_t bitrate)
{
    return adapter->channel != SIM_CHANNEL_CLOSED && !adapter->bus_off &&
           adapter->bitrate == bitrate;
}

void sim_adapter_reset(struct sim_adapter *adapter)
{
    *adapter = (struct sim_adapter){adapter->kind, adapter->holds, .counts = adapter->counts};
}

static bool set_bitrate(struct sim_adapter *adapter, const char *digit)
{
    const size_t number = (size_t)(*digit - '0');

    if (adapter->channel != SIM_CHANNEL_CLOSED || strlen(digit) != 1 ||
        number >= COUNT_OF(bitrates))
        return false;
    adapter->bitrate = adapter->kind == SIM_CANABLE && number == 7 ? CANABLE_S7 : bitrates[number];
    return true;
}

static bool open_channel(struct sim_adapter *adapter, bool listening)
{
    if (adapter->kind == SIM_CANABLE && adapter->bitrate == 0)
        adapter->bitrate = CANABLE_FIRST_BITRATE;
    if (adapter->channel != SIM_CHANNEL_CLOSED || adapter->bitrate == 0)
        return false;
    adapter->channel = listening ? SIM_CHANNEL_LISTENING : SIM_CHANNEL_OPEN;
    adapter->counts.openings++;
    return true;
}

static bool close_channel(struct sim_adapter *adapter)
{
    if (adapter->channel == SIM_CHANNEL_CLOSED)
        return false;
    adapter->channel = SIM_CHANNEL_CLOSED;
    adapter->bus_off = adapter->unacknowledged = adapter->overflowed = false;
    return true;
}

static bool say_flags(struct sim_adapter *adapter, struct sim_reply *answer)
{
    const bool errors = adapter->bus_off || adapter->unacknowledged;

    if (adapter->channel == SIM_CHANNEL_CLOSED)
        return false;
    sim_say(answer, "F%02X",
            (errors ? ERROR_WARNING | ERROR_PASSIVE | BUS_ERROR : 0) |
                (adapter->overflowed ? QUEUE_FULL : 0));
    adapter->unacknowledged = adapter->overflowed = false;
    return true;
}

static bool obey_as_lawicel(struct sim_adapter *adapter, const char *command,
                            struct sim_reply *answer)
{
    if (*command == 'S')
        return set_bitrate(adapter, command + 1);
    if (sim_same(command, "O") || sim_same(command, "L"))
        return open_channel(adapter, *command == 'L');
    if (sim_same(command, "C"))
        return close_channel(adapter);
    if (sim_same(command, "F"))
        return say_flags(adapter, answer);
    if (sim_same(command, "V") || sim_same(command, "N")) {
        sim_say(answer, *command == 'V' ? "V1013" : "NA123");
        return true;
    }
    return *command == '\0';
}

/* Its firmware looks at the first letter alone, and has neither `L` nor `F`. */
static void obey_as_canable(struct sim_adapter *adapter, const char *command,
                            struct sim_reply *answer)
{
    if (*command == 'S')
        set_bitrate(adapter, command + 1);
    else if (*command == 'O')
        open_channel(adapter, adapter->silent);
    else if (*command == 'C')
        close_channel(adapter);
    else if (*command == 'M' || *command == 'm')
        adapter->silent = command[1] == '1';
    else if (*command == 'V' || *command == 'v')
        sim_say(answer, "0000000 simulated/canable-fw\r");
}

static bool accept_frame(struct sim_adapter *adapter, const struct sim_can_frame *frame)
{
    if (adapter->channel != SIM_CHANNEL_OPEN)
        return false;
    adapter->counts.frames++;
    adapter->counts.bits += sim_can_bits(frame);
    adapter->counts.non_sdo += sim_sdo_server(frame) == 0;
    adapter->overflowed |= adapter->waiting >= WAITING_MAX;
    return adapter->waiting < WAITING_MAX;
}

bool sim_adapter_take(struct sim_adapter *adapter, uint8_t byte, struct sim_reply *answer,
                      struct sim_can_frame *frame)
{
    /* What is cut off here, or had a zero in it, is no command. */
    if (byte != '\r') {
        if (adapter->command_size + 1 < sizeof adapter->command)
            adapter->command[adapter->command_size++] = (char)(byte != 0 ? byte : '?');
        return false;
    }
    adapter->command[adapter->command_size] = '\0';
    adapter->command_size = 0;

    const bool accepted = sim_can_read(adapter->command, frame) && accept_frame(adapter, frame);
    if (adapter->kind == SIM_CANABLE)
        obey_as_canable(adapter, adapter->command, answer);
    else if (accepted)
        sim_say(answer, frame->extended ? "Z\r" : "z\r");
    else
        sim_say(answer, obey_as_lawicel(adapter, adapter->command, answer) ? "\r" : "\a");
    return accepted && sim_adapter_sends(adapter);
}
