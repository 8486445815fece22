/* The part of a device's map that says what the device is, how its link is, and what it has. */
#include "tools/gateway/modbus/describe.h"

#include "tools/common/clock.h"
#include "tools/common/count.h"
#include "tools/gateway/modbus/blocks.h"
#include "tools/gateway/shared/system.h"

#include <stdio.h>
#include <string.h>

enum {
    RECORD_MAX = SENSORHAL_MAP_IDENTITY_SIZE,
    ACTION_BITS = 16,
    LABELLED_VALUES = 256,
};

/* One record of a part. Its registers start out as zero. */
struct record {
    const struct served_device *entry;
    sensorhal_device *device;
    word_order order;
    int index;
    uint16_t words[RECORD_MAX];
};

static void put_u32(struct record *record, size_t offset, uint64_t value)
{
    words_put_u32(record->words + offset, value, record->order);
}

/* `size` is that of the library's field, in bytes. */
static void put_text(struct record *record, size_t offset, const char *text, size_t size)
{
    words_put_text(record->words + offset, size / 2, text);
}

static void put_line(struct record *record)
{
    sensorhal_bus *const bus = sensorhal_device_bus(record->device);
    sensorhal_bus_counters line;

    sensorhal_bus_get_counters(bus, &line);
    record->words[SENSORHAL_STATUS_LINE_CONNECTED] = (uint16_t)line.connected;
    put_u32(record, SENSORHAL_STATUS_LINE_BAUD, sensorhal_bus_baud(bus));
    put_u32(record, SENSORHAL_STATUS_LINE_TRANSACTIONS, line.transactions);
    put_u32(record, SENSORHAL_STATUS_LINE_ANSWERS, line.answers);
    put_u32(record, SENSORHAL_STATUS_LINE_TIMEOUTS, line.timeouts);
    put_u32(record, SENSORHAL_STATUS_LINE_RETRIES, line.retries);
    put_u32(record, SENSORHAL_STATUS_LINE_BYTES_IGNORED, line.bytes_ignored);
    put_u32(record, SENSORHAL_STATUS_LINE_PORT_ERRORS, line.port_errors);
    put_u32(record, SENSORHAL_STATUS_LINE_BUSY_MS, line.busy_ns / NS_PER_MS);
}

static void put_status(struct record *record)
{
    char name[SENSORHAL_NAME_SIZE];
    sensorhal_health health;

    sensorhal_device_get_health(record->device, &health);
    record->words[SENSORHAL_STATUS_MAP_VERSION] = SENSORHAL_MAP_VERSION;
    record->words[SENSORHAL_STATUS_WORD_ORDER] = (uint16_t)record->order;
    record->words[SENSORHAL_STATUS_LINK] = (uint16_t)health.link;
    for (int channel = 0; channel < SENSORHAL_CHANNELS; channel++) {
        if (sensorhal_device_channel_name(record->device, channel, name))
            record->words[SENSORHAL_STATUS_CHANNELS] |= (uint16_t)(1U << channel);
    }
    put_u32(record, SENSORHAL_STATUS_REVISION,
            record->entry->first_revision + health.identifications);
    put_u32(record, SENSORHAL_STATUS_POLL_MS, sensorhal_device_poll_ms(record->device));
    put_u32(record, SENSORHAL_STATUS_AGE_MS, health.age_ms);
    put_u32(record, SENSORHAL_STATUS_IDENTIFICATIONS, health.identifications);
    put_u32(record, SENSORHAL_STATUS_READS, health.reads);
    put_u32(record, SENSORHAL_STATUS_FAILED_READS, health.failed_reads);
    put_u32(record, SENSORHAL_STATUS_WRITES, health.writes);
    put_u32(record, SENSORHAL_STATUS_FAILED_WRITES, health.failed_writes);
    put_u32(record, SENSORHAL_STATUS_RESTARTS, health.restarts);
    record->words[SENSORHAL_STATUS_SHOWS_RESTARTS] = (uint16_t)health.shows_restarts;
    put_line(record);
}

static void put_setpoint_age(struct record *record)
{
    put_u32(record, 0, block_setpoint_age(record->device, record->index));
}

static void put_identity(struct record *record)
{
    sensorhal_identity is;

    sensorhal_device_get_identity(record->device, &is);
    put_text(record, SENSORHAL_IDENTITY_ADDRESS, is.address, sizeof is.address);
    put_text(record, SENSORHAL_IDENTITY_DRIVER, is.driver, sizeof is.driver);
    put_text(record, SENSORHAL_IDENTITY_MODEL, is.model, sizeof is.model);
    put_text(record, SENSORHAL_IDENTITY_SERIAL, is.serial, sizeof is.serial);
    put_text(record, SENSORHAL_IDENTITY_FIRMWARE, is.firmware, sizeof is.firmware);
    put_text(record, SENSORHAL_IDENTITY_HARDWARE, is.hardware, sizeof is.hardware);
    put_text(record, SENSORHAL_IDENTITY_VENDOR, is.vendor, sizeof is.vendor);
    put_text(record, SENSORHAL_IDENTITY_DESCRIPTION, is.description, sizeof is.description);
}

static void put_names(struct record *record)
{
    words_put_text(record->words + SENSORHAL_NAMES_DEVICE, SENSORHAL_NAMES_TEXT_SIZE,
                   sensorhal_device_name(record->device));
    words_put_text(record->words + SENSORHAL_NAMES_BUS, SENSORHAL_NAMES_TEXT_SIZE,
                   sensorhal_bus_name(sensorhal_device_bus(record->device)));
}

static void put_port(struct record *record)
{
    words_put_text(record->words, SENSORHAL_MAP_PORT_SIZE,
                   sensorhal_bus_port(sensorhal_device_bus(record->device)));
}

static void put_reason(struct record *record)
{
    sensorhal_health health;

    sensorhal_device_get_health(record->device, &health);
    words_put_text(record->words, SENSORHAL_MAP_REASON_SIZE, health.reason);
}

static void put_channel(struct record *record)
{
    sensorhal_device *const device = record->device;
    const int channel = record->index;
    char name[SENSORHAL_NAME_SIZE];
    sensorhal_point_info info;

    if (!sensorhal_device_channel_name(device, channel, name))
        return;
    put_text(record, SENSORHAL_CHANNEL_NAME, name, sizeof name);
    for (int slot = 0; slot < SENSORHAL_SLOTS; slot++) {
        if (sensorhal_device_point_info(device, SENSORHAL_MEASUREMENT(channel, slot), &info))
            record->words[SENSORHAL_CHANNEL_MEASUREMENTS] |= (uint16_t)(1U << slot);
        if (sensorhal_device_point_info(device, SENSORHAL_SETPOINT(channel, slot), &info))
            record->words[SENSORHAL_CHANNEL_SETPOINTS] |= (uint16_t)(1U << slot);
    }
    for (unsigned bit = 1; bit < ACTION_BITS && sensorhal_action_name((sensorhal_action)bit);
         bit++) {
        if (!sensorhal_device_has_action(device, channel, (sensorhal_action)bit))
            continue;
        record->words[SENSORHAL_CHANNEL_ACTIONS] |= (uint16_t)(1U << bit);
        if (sensorhal_device_action_writable(device, channel, (sensorhal_action)bit))
            record->words[SENSORHAL_CHANNEL_WRITABLE_ACTIONS] |= (uint16_t)(1U << bit);
    }
}

static void put_resolution(struct record *record)
{
    const sensorhal_point point = record->index;
    sensorhal_sample sample;

    sensorhal_device_latest(record->device, &point, 1, &sample);
    words_put_float(record->words, sample.resolution, record->order);
}

static void put_point(struct record *record)
{
    sensorhal_point_info info;

    if (!sensorhal_device_point_info(record->device, record->index, &info))
        return;
    put_text(record, SENSORHAL_RECORD_NAME, strchr(info.name, '.') + 1, SENSORHAL_NAME_SIZE);
    put_text(record, SENSORHAL_RECORD_UNIT, info.unit, sizeof info.unit);
    record->words[SENSORHAL_RECORD_FLAGS] = (uint16_t)info.flags;
    words_put_float(record->words + SENSORHAL_RECORD_MINIMUM, info.minimum, record->order);
    words_put_float(record->words + SENSORHAL_RECORD_MAXIMUM, info.maximum, record->order);
}

static void put_labels(struct record *record)
{
    char text[2 * SENSORHAL_MAP_LABELS_SIZE] = "";
    sensorhal_point_info info;
    size_t used = 0;

    if (!sensorhal_device_point_info(record->device, record->index, &info) ||
        !(info.flags & SENSORHAL_POINT_ENUMERATED))
        return;
    for (int value = 0; value < LABELLED_VALUES; value++) {
        const char *const label = sensorhal_device_label(record->device, record->index, value);

        if (!label)
            continue;

        const size_t size = (size_t)snprintf(text + used, sizeof text - used, "%s%d=%s",
                                             used > 0 ? "," : "", value, label);
        if (size >= sizeof text - used)
            break;
        used += size;
    }
    text[used] = '\0';
    put_text(record, 0, text, sizeof text);
}

static const struct part {
    unsigned start;
    unsigned record_size;
    unsigned records;
    void (*put)(struct record *record);
} parts[] = {
    {SENSORHAL_MAP_STATUS, SENSORHAL_STATUS_SETPOINT_AGES, 1, put_status},
    {SENSORHAL_MAP_STATUS + SENSORHAL_STATUS_SETPOINT_AGES, 2, SENSORHAL_CHANNELS,
     put_setpoint_age},
    {SENSORHAL_MAP_IDENTITY, SENSORHAL_MAP_IDENTITY_SIZE, 1, put_identity},
    {SENSORHAL_MAP_NAMES, SENSORHAL_MAP_NAMES_SIZE, 1, put_names},
    {SENSORHAL_MAP_REASON, SENSORHAL_MAP_REASON_SIZE, 1, put_reason},
    {SENSORHAL_MAP_PORT, SENSORHAL_MAP_PORT_SIZE, 1, put_port},
    {SENSORHAL_MAP_CHANNELS, SENSORHAL_MAP_CHANNEL_SIZE, SENSORHAL_CHANNELS, put_channel},
    {SENSORHAL_MAP_RESOLUTIONS, SENSORHAL_MAP_RESOLUTION_SIZE, SENSORHAL_POINTS, put_resolution},
    {SENSORHAL_MAP_POINTS, SENSORHAL_MAP_POINT_SIZE, SENSORHAL_POINTS, put_point},
    {SENSORHAL_MAP_LABELS, SENSORHAL_MAP_LABELS_SIZE, SENSORHAL_POINTS, put_labels},
};

static const struct part *find_part(unsigned address)
{
    for (const struct part *part = parts; part < parts + COUNT_OF(parts); part++) {
        if (address >= part->start && address < part->start + part->record_size * part->records)
            return part;
    }
    return NULL;
}

void describe_device(const struct served_device *entry, word_order order, unsigned address,
                     unsigned count, uint16_t *registers)
{
    const unsigned end = address + count;

    while (address < end) {
        const struct part *const part = find_part(address);
        struct record record = {.entry = entry, .device = entry->device, .order = order};
        unsigned offset = 0;
        unsigned size = 1; /* A spare register reads 0. */

        if (part) {
            record.index = (int)((address - part->start) / part->record_size);
            offset = (address - part->start) % part->record_size;
            size = part->record_size;
            part->put(&record);
        }
        for (; offset < size && address < end; offset++, address++)
            *registers++ = record.words[offset];
    }
}
