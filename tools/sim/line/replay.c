/* Reading the file of a "sensorhal audit". Each vendor's model reads the lines that are its own. */
#include "tools/sim/line/replay.h"

#include "tools/sim/mecom/mecom.h"
#include "tools/sim/mecom/replay.h"
#include "tools/sim/meriam/meriam.h"
#include "tools/sim/meriam/replay.h"
#include "tools/sim/model/random.h"

#include <string.h>

enum { FILE_SIZE_MAX = 4 << 20, REASON_SIZE = 256, MSP_HOPS = 3 };

struct reader {
    struct textfile *file;
    char *key;
    char *value; /* NULL on a line without one. */
};

/* Returns false after the last line. */
static bool next(struct reader *reader)
{
    for (char *line; (line = textfile_next_line(reader->file));) {
        char *const comment = strstr(line, " #");

        if (comment)
            *comment = '\0';
        line = textfile_trim(line);
        if (*line == '\0' || *line == '#')
            continue;
        reader->value = sim_split(line, '=');
        reader->value = reader->value ? textfile_trim(reader->value) : NULL;
        reader->key = textfile_trim(line);
        return true;
    }
    return false;
}

static bool next_is(struct reader *reader, const char *key)
{
    return next(reader) && reader->value && sim_same(reader->key, key);
}

static bool create(struct rack *rack, char *text, struct sim_device **device,
                   struct sim_reply *reply)
{
    const struct sim_origin origin = {rack_now(rack), sim_random(&rack->random),
                                      .baud = rack->baud};
    char *rest = sim_split(text, ':');
    uint32_t hops[MSP_HOPS] = {0};
    size_t count = 0;

    while (rest && count < MSP_HOPS) {
        char *const number = rest;

        rest = sim_split(number, '.');
        if (!sim_read_whole(number, 0, MECOM_ADDRESS_SILENT - 1, &hops[count++], reply))
            return false;
    }
    if (sim_same(text, "mecom") && count == 1)
        *device = sim_mecom_replay((uint8_t)hops[0], &origin);
    else if (sim_same(text, "msp") && !rest && (count == 1 || count == MSP_HOPS))
        *device = sim_meriam_create(SIM_EPI, count == 1 ? 0 : (uint8_t)hops[0],
                                    (uint8_t)hops[count - 1], &origin);
    else
        return SIM_FAIL(reply, "an address is like mecom:2, msp:0x40 or msp:0x28.0xf0.0x40");
    return *device || SIM_FAIL(reply, "out of memory");
}

static bool read_device(struct rack *rack, struct reader *reader, struct sim_device **device,
                        struct sim_reply *reply)
{
    if (!next_is(reader, "format") || !sim_starts(reader->value, "sensorhal-audit"))
        return SIM_FAIL(reply, "this is no file of \"sensorhal audit\"");
    if (!sim_same(reader->value, "sensorhal-audit 1"))
        return SIM_FAIL(reply, "this sensorhal plays only audits of format version 1");
    if (!next_is(reader, "address"))
        return SIM_FAIL(reply, "\"address = ...\" is expected here");

    const bool is_mecom = sim_starts(reader->value, "mecom");
    if (!create(rack, reader->value, device, reply))
        return false;
    while (next(reader)) {
        if (!reader->value && sim_same(reader->key, "end"))
            return is_mecom ? sim_mecom_end_replay(*device, reply)
                            : sim_meriam_end_replay(*device, reply);
        if (!reader->value)
            return SIM_FAIL(reply, "a line of an audit has a \"=\"");
        if (!(is_mecom ? sim_mecom_learn : sim_meriam_learn)(*device, reader->key, reader->value,
                                                             reply))
            return false;
    }
    return SIM_FAIL(reply, "the file is cut short: its last line, \"end\", is missing");
}

bool replay_text(struct rack *rack, const char *name, struct textfile *file,
                 struct sim_reply *reply)
{
    char text[REASON_SIZE] = "";
    struct sim_reply reason = {text, sizeof text, 0};
    struct sim_device *device = NULL;

    if (rack->bitrate != 0)
        return SIM_FAIL(reply, "%.200s: an audit cannot be played on a CAN bus", name);
    if (rack->count == RACK_PLACES)
        return SIM_FAIL(reply, "%.200s: a line carries %d devices at most", name, RACK_PLACES);
    if (read_device(rack, &(struct reader){.file = file}, &device, &reason)) {
        rack->places[rack->count++] = (struct place){.device = device};
        return true;
    }
    if (device)
        sim_device_destroy(device);
    return SIM_FAIL(reply, "%.200s:%u: %s", name, file->line, text);
}

bool replay_file(struct rack *rack, const char *path, struct sim_reply *reply)
{
    struct textfile file;
    sensorhal_error error;
    const bool played = textfile_read(path, FILE_SIZE_MAX, &file, &error) == SENSORHAL_OK
                            ? replay_text(rack, path, &file, reply)
                            : SIM_FAIL(reply, "%s", error.message);

    textfile_free(&file);
    return played;
}
