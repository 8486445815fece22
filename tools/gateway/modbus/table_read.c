/* A table's registers, from the poller's latest samples. */
#include "tools/gateway/modbus/table_read.h"

#include "tools/gateway/modbus/blocks.h"
#include "tools/gateway/modbus/overview.h"

#include <math.h>
#include <string.h>

/* An age takes a whole channel's measurements, which are fetched once for all its entries. */
enum { SAMPLES_MAX = MODBUS_MAX_READ_REGISTERS + SENSORHAL_CHANNELS * SENSORHAL_SLOTS };

/* What one read needs of one device. */
struct moment {
    sensorhal_link link;
    size_t count;
    sensorhal_point points[SAMPLES_MAX];
    sensorhal_sample *samples;          /* One for each point. */
    size_t ages_at[SENSORHAL_CHANNELS]; /* One more than the place of its measurements, or 0. */
};

/* A tag of the read. */
struct wish {
    const struct served_tag *tag;
    size_t place; /* Of its sample in its device's moment. */
    double value;
    bool is_met;
};

bool table_entry_fits_device(const sensorhal_table_entry *entry)
{
    sensorhal_point_info info;
    char channel[SENSORHAL_NAME_SIZE];

    if (entry->point >= 0)
        return !sensorhal_device_point_info(entry->device, entry->point, &info) ||
               strcmp(info.name, entry->subject) == 0;
    return !sensorhal_device_channel_name(entry->device, entry->channel, channel) ||
           strcmp(channel, entry->subject) == 0;
}

static size_t ask_for(struct moment *moment, const sensorhal_table_entry *entry)
{
    if (entry->point >= 0) {
        moment->points[moment->count] = entry->point;
        return moment->count++;
    }
    if (entry->kind != SENSORHAL_TAG_AGE)
        return 0;
    if (moment->ages_at[entry->channel] == 0) {
        moment->ages_at[entry->channel] = moment->count + 1;
        for (int slot = 0; slot < SENSORHAL_SLOTS; slot++)
            moment->points[moment->count++] = SENSORHAL_MEASUREMENT(entry->channel, slot);
    }
    return moment->ages_at[entry->channel] - 1;
}

/* The mark for a value that does not fit must not stand beside a good quality. */
static int32_t quality_of(const struct served_tag *tag, const sensorhal_sample *sample)
{
    uint32_t bits;

    for (const struct served_tag *value = tag->value; value && !isnan(sample->value);
         value = value->value) {
        if (!sensorhal_table_encode(value->entry, sample->value, &bits))
            return SENSORHAL_BAD;
    }
    return sample->quality;
}

static double age_of(const sensorhal_sample *measurements)
{
    const uint32_t age_ms = block_measurement_age(measurements);

    return age_ms == UINT32_MAX ? NAN : (double)age_ms;
}

static double value_of(const struct wish *wish, const struct moment *moment)
{
    const sensorhal_table_entry *const entry = wish->tag->entry;
    const sensorhal_sample *const sample = &moment->samples[wish->place];

    if (entry->kind == SENSORHAL_TAG_LINK)
        return moment->link;
    if (entry->kind == SENSORHAL_TAG_ACTION)
        return 0;
    if (!wish->tag->owner->fits_tables && !table_entry_fits_device(entry))
        return entry->kind == SENSORHAL_TAG_QUALITY ? (double)SENSORHAL_ABSENT : NAN;
    switch (entry->kind) {
    case SENSORHAL_TAG_QUALITY:
        return quality_of(wish->tag, sample);
    case SENSORHAL_TAG_COIL:
        return isnan(sample->value) ? NAN : (double)(sample->value != 0);
    case SENSORHAL_TAG_AGE:
        return age_of(sample);
    default:
        return sample->value;
    }
}

/* Returns whether the device has been identified since its names were last compared. */
static bool review_fit(const struct served_rig *served, struct served_device *owner)
{
    sensorhal_health health;

    sensorhal_device_get_health(owner->device, &health);
    if (owner->fit_tried == health.identifications + 1)
        return false;
    owner->fit_tried = health.identifications + 1;
    owner->fits_tables = true;
    for (size_t unit = 0; unit <= UINT8_MAX; unit++) {
        const struct served_table *const table = served->tables[unit];

        for (size_t i = 0; table && i < table->count; i++) {
            if (table->tags[i].owner == owner && !table_entry_fits_device(table->tags[i].entry))
                owner->fits_tables = false;
        }
    }
    return true;
}

/* Meets all the wishes that have the first one's device. */
static void meet_device(const struct served_rig *served, struct wish *wishes,
                        const struct wish *end)
{
    struct served_device *const owner = wishes->tag->owner;
    sensorhal_sample samples[SAMPLES_MAX];
    struct moment moment;

    moment.count = 0;
    moment.samples = samples;
    memset(moment.ages_at, 0, sizeof moment.ages_at);
    for (struct wish *wish = wishes; wish < end; wish++) {
        if (wish->tag->owner == owner) {
            wish->place = ask_for(&moment, wish->tag->entry);
            wish->is_met = true;
        }
    }
    /* The samples and the names that they are checked against must be of one identification. */
    do {
        moment.link = sensorhal_device_latest(owner->device, moment.points, moment.count, samples);
        for (struct wish *wish = wishes; wish < end; wish++) {
            if (wish->tag->owner == owner)
                wish->value = value_of(wish, &moment);
        }
    } while (review_fit(served, owner));
}

/* It is a counter, so it wraps around before it would leave its type. */
static double heartbeat(const struct modbus_context *context, const sensorhal_table_entry *entry)
{
    const uint16_t beats = overview_heartbeat(context);

    return entry->type == SENSORHAL_INT16 ? beats & INT16_MAX : beats;
}

/* A read may begin or end in the middle of an entry. */
static void put(const struct wish *wish, const struct request *request, word_order order,
                uint16_t *registers)
{
    const sensorhal_table_entry *const entry = wish->tag->entry;
    uint16_t words[2];
    uint32_t bits;

    sensorhal_table_encode(entry, wish->value, &bits);
    words_put_u32(words, bits, entry->size == 1 ? SENSORHAL_MAP_LOW_FIRST : order);
    for (unsigned i = 0; i < 2 && i < entry->size; i++) {
        const unsigned address = entry->address + i;

        if (address >= request->address && address - request->address < request->count)
            registers[address - request->address] = words[i];
    }
}

void table_read(const struct modbus_context *context, const struct served_table *table,
                const struct request *request, uint16_t *registers)
{
    struct wish wishes[MODBUS_MAX_READ_REGISTERS];
    const struct served_tag *tags;
    const size_t count = served_table_find(table, request->address, request->count, &tags);

    memset(registers, 0, request->count * sizeof *registers);
    for (size_t i = 0; i < count; i++)
        wishes[i] = (struct wish){.tag = &tags[i]};
    for (size_t i = 0; i < count; i++) {
        if (!tags[i].owner)
            wishes[i].value = heartbeat(context, tags[i].entry);
        else if (!wishes[i].is_met)
            meet_device(context->served, wishes + i, wishes + count);
        put(&wishes[i], request, context->served->order, registers);
    }
}
