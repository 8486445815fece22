/* A simulated TEC controller's temperature profiles: loading them with ?LT, and running them. */
#include "tools/sim/mecom/lookup_table.h"

#include "protocols/float_bits.h"
#include "tools/sim/mecom/call.h"
#include "tools/sim/mecom/store.h"
#include "tools/sim/mecom/timers.h"

#include <stdlib.h>
#include <string.h>

enum { RECORD_SIZE = 8, LINES_PER_STEP = 64 };

enum {
    ID_STABLE = 1200,
    ID_ENABLE = 2010,
    ID_TARGET = 3000,
    ID_START = 52000,
    ID_STOP = 52001,
    ID_STATUS = 52002,
    ID_LINE = 52003,
    ID_SELECTION = 52010,
    ID_REPETITIONS = 52012,
};

enum command { ASK_STATUS, PROGRAM, ANALYSE };
enum answer { IDLE, WORKING, PAGE_ACCEPTED, TABLE_ERROR };
enum status { EMPTY = 0, INVALID = 1, ANALYSING = 2, READY = 3, EXECUTING = 4, NOT_FOUND = 6 };

enum instruction {
    TABLE_INFO,
    SIN_RAMP_TO,
    REPEAT_MARK,
    LIN_RAMP_TIME,
    SET_STATUS,
    WAIT,
    SET_FLOAT,
    SET_INT,
    TILL_TEMP_STABLE,
    SET_TARGET_INSTANCE,
    END_OF_FILE = 254,
};

struct record {
    uint8_t instruction;
    uint32_t first;
    uint32_t second;
};

static uint32_t word_at(const struct lookup_table *table, size_t offset)
{
    const uint8_t *const at = table->bytes + offset;

    return at[0] | (uint32_t)at[1] << 8 | (uint32_t)at[2] << 16 | (uint32_t)at[3] << 24;
}

static struct record record_at(const struct lookup_table *table, size_t line)
{
    const uint32_t head = word_at(table, line * RECORD_SIZE);

    return (struct record){(uint8_t)head, head >> 8, word_at(table, line * RECORD_SIZE + 4)};
}

/* Returns the number of lines before the end mark, or of all lines if there is none. */
static size_t count_lines(const struct lookup_table *table)
{
    size_t line = 0;

    while (line < table->size / RECORD_SIZE && record_at(table, line).instruction != END_OF_FILE)
        line++;
    return line;
}

static bool is_valid(const struct lookup_table *table)
{
    const size_t lines = count_lines(table);
    uint32_t crc = UINT32_MAX;

    if (lines == table->size / RECORD_SIZE)
        return false;
    for (size_t offset = 0; offset < lines * RECORD_SIZE; offset += 4) {
        crc ^= word_at(table, offset);
        for (int bit = 0; bit < 32; bit++)
            crc = crc << 1 ^ (crc >> 31 ? 0x04C11DB7U : 0);
    }
    return crc == record_at(table, lines).second;
}

static void stop_all(struct mecom_device *device, enum status status)
{
    for (size_t i = 0; i < CHANNELS_MAX; i++) {
        device->table.runs[i].running = false;
        store_put(device, ID_STATUS, (uint8_t)(i + 1), status);
    }
}

void table_start(struct mecom_device *device)
{
    stop_all(device, device->table.valid ? READY : device->table.size > 0 ? INVALID : EMPTY);
}

static enum answer program(struct call *call, size_t page, const uint8_t *bytes)
{
    struct lookup_table *const table = &call->device->table;

    if (!table->bytes)
        table->bytes = malloc(TABLE_SIZE);
    if (!table->bytes || page >= TABLE_SIZE / TABLE_PAGE_SIZE)
        return TABLE_ERROR;

    /* The first page starts the erasing, and has to be sent again. */
    if (page == 0 && !table->erased) {
        *table = (struct lookup_table){.bytes = table->bytes, .erased = true};
        stop_all(call->device, EMPTY);
        return WORKING;
    }
    if (page * TABLE_PAGE_SIZE > table->size)
        return TABLE_ERROR;
    memcpy(table->bytes + page * TABLE_PAGE_SIZE, bytes, TABLE_PAGE_SIZE);
    table->size = (page + 1) * TABLE_PAGE_SIZE;
    table->erased = table->analysed = table->valid = false;
    stop_all(call->device, EMPTY);
    sim_say(&call->change, "?LT %zu", page);
    return PAGE_ACCEPTED;
}

void table_finish_analysis(struct mecom_device *device)
{
    stop_all(device, device->table.valid ? READY : INVALID);
}

static enum answer analyse(struct mecom_device *device)
{
    struct lookup_table *const table = &device->table;

    if (!table->analysed) {
        table->analysed = true;
        stop_all(device, ANALYSING);
        return WORKING;
    }
    table->valid = is_valid(table);
    if (device->analyse_time > 0) {
        stop_all(device, EMPTY);
        device_arm(device, TIMER_ANALYSED, device->analyse_time);
    } else {
        table_finish_analysis(device);
    }
    return table->valid ? IDLE : TABLE_ERROR;
}

enum refusal call_load_table(struct call *call)
{
    const uint64_t command = call_take(call, 1);
    uint8_t bytes[TABLE_PAGE_SIZE] = {0};
    size_t page = 0;

    if (command == PROGRAM || call->left > 0) {
        page = (size_t)call_take(call, 8);
        for (size_t i = 0; i < sizeof bytes; i++)
            bytes[i] = (uint8_t)call_take(call, 2);
    }
    if (!call_is_complete(call) || command > ANALYSE)
        return BAD_FORMAT;
    call_put(call,
             command == PROGRAM   ? program(call, page, bytes)
             : command == ANALYSE ? analyse(call->device)
                                  : IDLE,
             1);
    return ACCEPTED;
}

void table_say(const struct mecom_device *device, struct sim_reply *reply)
{
    const size_t size = (count_lines(&device->table) + 1) * RECORD_SIZE;

    for (size_t i = 0; i < size && i < device->table.size; i++)
        sim_say(reply, "%02X", device->table.bytes[i]);
}

bool table_set(struct mecom_device *device, const char *hex, struct sim_reply *reply)
{
    struct lookup_table *const table = &device->table;
    const size_t size = strlen(hex) / 2;

    if (strspn(hex, "0123456789abcdefABCDEF") != strlen(hex) ||
        strlen(hex) % (2UL * RECORD_SIZE) != 0 || size > TABLE_SIZE)
        return SIM_FAIL(reply, "a table is records of %d bytes, in hex", RECORD_SIZE);
    if (!table->bytes)
        table->bytes = malloc(TABLE_SIZE);
    if (!table->bytes)
        return SIM_FAIL(reply, "out of memory");
    *table = (struct lookup_table){.bytes = table->bytes, .size = size, .analysed = true};
    for (size_t i = 0; i < size; i++)
        table->bytes[i] = (uint8_t)strtoul((char[]){hex[2 * i], hex[2 * i + 1], '\0'}, NULL, 16);
    table->valid = is_valid(table);
    table_start(device);
    return true;
}

bool table_runs(const struct mecom_device *device)
{
    for (size_t i = 0; i < CHANNELS_MAX; i++) {
        if (device->table.runs[i].running)
            return true;
    }
    return false;
}

static enum status begin_run(struct mecom_device *device, uint8_t channel)
{
    struct lookup_table *const table = &device->table;
    const size_t lines = count_lines(table);

    for (size_t line = 0; line < lines; line++) {
        const struct record record = record_at(table, line);

        if (record.instruction == TABLE_INFO && record.first == 0 &&
            (int32_t)record.second == store_get(device, ID_SELECTION, channel)) {
            table->runs[channel - 1] =
                (struct table_run){.running = true, .line = line, .channel = channel};
            return EXECUTING;
        }
    }
    return NOT_FOUND;
}

void table_written(struct mecom_device *device, const struct slot *slot)
{
    const uint16_t id = slot->row->id;

    if ((id != ID_START && id != ID_STOP) || slot->bits != 1)
        return;
    store_put(device, id, slot->instance, 0);
    if (!device->table.valid)
        return;
    device->table.runs[slot->instance - 1].running = false;
    store_put(device, ID_STATUS, slot->instance,
              id == ID_START ? begin_run(device, slot->instance) : READY);
}

/* Returns whether the line is done. Ramps go at the channel's own rate, and times are in ms. */
static bool execute(struct mecom_device *device, uint8_t owner, struct record record)
{
    struct table_run *const run = &device->table.runs[owner - 1];
    const double temperature = float_from_bits(record.second);

    switch (record.instruction) {
    case TABLE_INFO:
    case END_OF_FILE:
        run->running = record.instruction == TABLE_INFO && record.first == 0;
        return true;
    case SIN_RAMP_TO:
        store_put(device, ID_TARGET, run->channel, temperature);
        return device->thermal[run->channel - 1].nominal == temperature;
    case LIN_RAMP_TIME:
        store_put(device, ID_TARGET, run->channel, temperature);
        return run->seconds_on_line * 1000 >= record.first;
    case REPEAT_MARK:
        if (record.first == 0)
            run->repeat_line = run->line;
        else if ((double)++run->repeats_done < store_get(device, ID_REPETITIONS, owner))
            run->line = run->repeat_line;
        return true;
    case SET_STATUS:
        store_put(device, ID_ENABLE, run->channel, record.first != 0);
        return true;
    case WAIT:
        return record.first != 0 && run->seconds_on_line * 1000 >= record.second;
    case TILL_TEMP_STABLE:
        return store_get(device, ID_STABLE, run->channel) == 2;
    case SET_TARGET_INSTANCE:
        if (record.second >= 1 && record.second <= device->channels)
            run->channel = (uint8_t)record.second;
        return true;
    default:
        return true;
    }
}

void table_step(struct mecom_device *device, uint8_t channel, double seconds)
{
    struct table_run *const run = &device->table.runs[channel - 1];

    if (!run->running)
        return;
    run->seconds_on_line += seconds;
    for (int i = 0; i < LINES_PER_STEP && run->running; i++) {
        if (!execute(device, channel, record_at(&device->table, run->line)))
            break;
        run->line++;
        run->seconds_on_line = 0;
    }
    store_put(device, ID_LINE, channel, (double)run->line);
    store_put(device, ID_STATUS, channel, run->running ? EXECUTING : READY);
}
