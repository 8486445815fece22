/* Checking an Intel HEX file. */
#include "devices/meerstetter/firmware/hex.h"

#include "devices/meerstetter/firmware/firmware.h"

#include "protocols/mecom/download.h"

#include <stdlib.h>
#include <string.h>

enum { RECORD_OVERHEAD = 5 }; /* Length, address, type and checksum, in bytes. */

enum record_type { DATA, END_OF_FILE, SEGMENT, SEGMENT_START, UPPER_ADDRESS, LINEAR_START, TYPES };

struct span {
    uint64_t start;
    uint64_t end;
    unsigned line;
};

struct reader {
    struct source *source;
    sensorhal_mecom_firmware *firmware;
    uint32_t base;
    bool ended;
    struct span *spans;
    size_t span_count;
};

/* Gives a line's bytes once they are found to be a whole record. */
static sensorhal_status decode(struct source *source, char *line, uint8_t *bytes)
{
    const size_t digits = strlen(line) - 1;
    uint8_t sum = 0;

    if (*line != ':')
        return SOURCE_FAIL(source,
                           "this is no record of an Intel HEX file, which starts with \":\"");
    if (digits >= MECOM_STREAM_MAX)
        return SOURCE_FAIL(source, "the record is longer than the bootloader's %d characters",
                           MECOM_STREAM_MAX);
    if (strspn(line + 1, "0123456789ABCDEFabcdef") != digits)
        return SOURCE_FAIL(source, "the record has a character that is no hex digit");
    for (char *at = line; *at != '\0'; at++)
        *at = (char)(*at >= 'a' ? *at - ('a' - 'A') : *at);
    for (size_t i = 0; i < digits / 2; i++) {
        uint64_t byte = 0;

        mecom_get_hex(line + 1 + 2 * i, 2, &byte);
        bytes[i] = (uint8_t)byte;
        sum = (uint8_t)(sum + byte);
    }
    if (digits != 2 * ((size_t)bytes[0] + RECORD_OVERHEAD))
        return SOURCE_FAIL(source, "the record is not as long as it says");
    return sum == 0 ? SENSORHAL_OK : SOURCE_FAIL(source, "the record's checksum is wrong");
}

static sensorhal_status add_data(struct reader *reader, uint32_t offset, uint8_t size)
{
    struct span *const spans = list_grow(reader->spans, reader->span_count, sizeof *spans);
    const uint64_t start = (uint64_t)reader->base + offset;

    if (!spans)
        return FAIL_MEMORY(reader->source->error);
    reader->spans = spans;
    spans[reader->span_count++] = (struct span){start, start + size, reader->source->file.line};
    reader->firmware->size += size;
    return SENSORHAL_OK;
}

static sensorhal_status read_record(struct reader *reader, char *line)
{
    static const uint8_t sizes[TYPES] = {
        [SEGMENT] = 2, [SEGMENT_START] = 4, [UPPER_ADDRESS] = 2, [LINEAR_START] = 4};
    sensorhal_mecom_firmware *const firmware = reader->firmware;
    uint8_t bytes[MECOM_STREAM_MAX / 2] = {0};

    if (reader->ended)
        return SOURCE_FAIL(reader->source, "nothing may follow the end-of-file record");
    if (decode(reader->source, line, bytes) != SENSORHAL_OK)
        return SENSORHAL_E_INVALID;

    const uint8_t size = bytes[0];
    const uint8_t type = bytes[3];
    if (type >= TYPES || (type != DATA && size != sizes[type]))
        return SOURCE_FAIL(reader->source, "there is no record of type %u with %u bytes", type,
                           size);
    if (type == SEGMENT || type == UPPER_ADDRESS)
        reader->base = (uint32_t)(bytes[4] << 8 | bytes[5]) << (type == SEGMENT ? 4 : 16);
    reader->ended = type == END_OF_FILE;
    firmware->length =
        (size_t)(stpcpy(firmware->records + firmware->length, line) - firmware->records);
    return type == DATA && size > 0 ? add_data(reader, (uint32_t)(bytes[1] << 8 | bytes[2]), size)
                                    : SENSORHAL_OK;
}

static int by_start(const void *left, const void *right)
{
    const struct span *const a = left;
    const struct span *const b = right;

    if (a->start != b->start)
        return a->start < b->start ? -1 : 1;
    return a->line < b->line ? -1 : a->line > b->line;
}

static sensorhal_status check_whole(struct reader *reader)
{
    struct source *const source = reader->source;

    if (reader->span_count == 0)
        return SOURCE_FAIL(source, "the file has no firmware in it");
    if (!reader->ended)
        return SOURCE_FAIL(source, "the file is cut short: its end-of-file record is missing");
    qsort(reader->spans, reader->span_count, sizeof *reader->spans, by_start);
    for (size_t i = 1; i < reader->span_count; i++) {
        source->file.line = reader->spans[i].line;
        if (reader->spans[i].start < reader->spans[i - 1].end)
            return SOURCE_FAIL(source, "line %u has data for the same address",
                               reader->spans[i - 1].line);
    }
    return SENSORHAL_OK;
}

sensorhal_status hex_parse(struct source *source, sensorhal_mecom_firmware **firmware)
{
    struct reader reader = {source, .firmware = calloc(1, sizeof **firmware)};
    sensorhal_status status = SENSORHAL_OK;

    if (reader.firmware)
        reader.firmware->records = calloc(strlen(source->file.text) + 1, 1);
    if (!reader.firmware || !reader.firmware->records)
        status = FAIL_MEMORY(source->error);
    for (char *line; status == SENSORHAL_OK && (line = source_next_line(source));)
        status = read_record(&reader, line);
    if (status == SENSORHAL_OK)
        status = check_whole(&reader);
    free(reader.spans);
    if (status != SENSORHAL_OK)
        sensorhal_mecom_firmware_close(reader.firmware);
    *firmware = status == SENSORHAL_OK ? reader.firmware : NULL;
    return status;
}

sensorhal_status sensorhal_mecom_firmware_open(const char *path,
                                               sensorhal_mecom_firmware **firmware,
                                               sensorhal_error *error)
{
    struct source source;
    sensorhal_status status = source_open(&source, path, error);

    *firmware = NULL;
    if (status == SENSORHAL_OK)
        status = hex_parse(&source, firmware);
    textfile_free(&source.file);
    return status;
}

void sensorhal_mecom_firmware_close(sensorhal_mecom_firmware *firmware)
{
    if (firmware)
        free(firmware->records);
    free(firmware);
}

size_t sensorhal_mecom_firmware_size(const sensorhal_mecom_firmware *firmware)
{
    return firmware->size;
}
