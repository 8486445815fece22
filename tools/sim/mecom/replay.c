/* A MeCom device with the parameters of an audit. Its readings stand still; settings can be
 * written. */
#include "tools/sim/mecom/replay.h"

#include "tools/sim/mecom/commands.h"
#include "tools/sim/mecom/device.h"
#include "tools/sim/mecom/mecom.h"
#include "tools/sim/mecom/store.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { ROWS_MAX = 1024, VALUES_MAX = 32, STATE_RUN = 2 };

struct recording {
    struct sim_family family;
    struct parameter rows[ROWS_MAX + 1];
    double values[ROWS_MAX][VALUES_MAX];
    size_t count;
};

/* An audit only reads, so it cannot tell which other commands there are. */
static const struct sim_family *const known_families[] = {&sim_tec, &sim_ldd1321};

struct sim_device *sim_mecom_replay(uint8_t address, const struct sim_origin *origin)
{
    struct recording *const recording = calloc(1, sizeof *recording);

    if (!recording)
        return NULL;
    recording->family = (struct sim_family){"", .address_id = ID_ADDRESS, .commands = "",
                                            .tables = {recording->rows}};

    struct mecom_device *const device = device_make(&recording->family, address, origin);
    if (!device) {
        free(recording);
        return NULL;
    }
    device->recording = recording;
    return &device->base;
}

static bool read_number(enum value_type type, const char *text, double *value,
                        struct sim_reply *reply)
{
    const double most = type == INT64 ? 0x1p63 : type == INT32 ? INT32_MAX : UINT8_MAX;
    const double least = type == INT64 ? -0x1p63 : type == INT32 ? INT32_MIN : 0;

    if (!sim_read_real(text, value, reply))
        return false;
    if (type == FLOAT32 ? isfinite(*value) && fabs(*value) > 3.4028235e38
                        : type != DOUBLE64 && !(*value >= least && *value <= most))
        return SIM_FAIL(reply, "%.32s does not fit the parameter's type", text);
    return true;
}

static bool learn_parameter(struct recording *recording, const char *key, char *rest,
                            struct sim_reply *reply)
{
    static const char *const types[] = {"FLOAT32", "INT32", "DOUBLE64", "LATIN1",
                                        "BYTE",    "INT64", NULL};
    static const char *const accesses[] = {"-", "r", "w", "rw", NULL};
    struct parameter row = {0};
    uint32_t id;
    uint32_t type;
    uint32_t access;
    uint32_t instances;
    uint32_t elements;

    if (recording->count == ROWS_MAX)
        return SIM_FAIL(reply, "a device has %d parameters at most", ROWS_MAX);
    if (!sim_read_whole(key, 1, UINT16_MAX, &id, reply) ||
        !sim_read_choice(sim_next_word(&rest), types, &type, reply) ||
        !sim_read_choice(sim_next_word(&rest), accesses, &access, reply) ||
        !sim_read_whole(sim_next_word(&rest), 0, UINT8_MAX, &instances, reply) ||
        !sim_read_whole(sim_next_word(&rest), 0, UINT32_MAX, &elements, reply) ||
        !read_number(type, sim_next_word(&rest), &row.minimum, reply) ||
        !read_number(type, sim_next_word(&rest), &row.maximum, reply))
        return false;
    if (recording->count > 0 && id <= recording->rows[recording->count - 1].id)
        return SIM_FAIL(reply, "the parameters come once each, by ascending ID");
    for (size_t i = 0; *rest != '\0'; i++) {
        if (i == VALUES_MAX || i == instances)
            return SIM_FAIL(reply, "there are more values than instances");
        if (!read_number(type, sim_next_word(&rest), &recording->values[recording->count][i],
                         reply))
            return false;
    }
    row.id = (uint16_t)id;
    row.type = (uint8_t)type;
    row.flags = (uint16_t)access;
    row.instances = (uint8_t)(instances == 0 ? 1 : instances < VALUES_MAX ? instances : VALUES_MAX);
    if (type == LATIN1 || type == BYTE)
        row.maximum = UINT8_MAX;
    if (elements != 1 || type == LATIN1 || type == BYTE)
        row.elements =
            (uint16_t)(elements != 0 && elements < ELEMENTS_MAX ? elements : ELEMENTS_MAX);
    recording->rows[recording->count++] = row;
    return true;
}

bool sim_mecom_learn(struct sim_device *base, char *key, char *value, struct sim_reply *reply)
{
    struct mecom_device *const device = (struct mecom_device *)base;

    if (sim_same(key, "identification")) {
        snprintf(device->identity, sizeof device->identity, "%s", value);
        for (const char *at = device->identity; *at != '\0'; at++) {
            if (*at < ' ' || *at > '~')
                return SIM_FAIL(reply, "an identification is printable ASCII");
        }
        return true;
    }
    if (!sim_same(key, "lacks"))
        return learn_parameter(device->recording, key, value, reply);
    if (!sim_mecom_is_command(value) || base->lack_count == SIM_LACKS_MAX)
        return SIM_FAIL(reply, "\"%.16s\" is no command that a device can lack", value);
    snprintf(base->lacks[base->lack_count++], SIM_NAME_SIZE, "%s", value);
    return true;
}

static uint32_t whole(const struct mecom_device *device, uint16_t id)
{
    const double value = store_get(device, id, 1);

    return value >= 0 && value <= INT32_MAX ? (uint32_t)value : 0;
}

/* Those up to the start-up value show the device's state, which a stop or a reset changes. */
static void take_values(struct mecom_device *device)
{
    const struct recording *const recording = device->recording;

    for (size_t i = 0; i < device->slot_count; i++) {
        struct slot *const slot = &device->slots[i];
        const struct parameter *const row = slot->row;

        if (row->elements > 0 || row->id == ID_BASE_BAUD)
            continue;
        slot->bits =
            value_to_bits(row->type, recording->values[row - recording->rows][slot->instance - 1]);
        slot->pinned = !(row->flags & WO) && (row->id < ID_STATE || row->id > ID_STARTUP_VALUE ||
                                              row->id == ID_FIRMWARE_FLOAT);
    }
    store_save(device);
    device->firmware = whole(device, ID_FIRMWARE);
    device->model = whole(device, ID_DEVICE_TYPE);
    device->serial = whole(device, ID_SERIAL_NUMBER);
    device->error = whole(device, ID_ERROR);
    device->running = whole(device, ID_STATE) == STATE_RUN;
    if (device->address == MECOM_ADDRESS_ANY && whole(device, ID_ADDRESS) < MECOM_ADDRESS_SILENT)
        device->address = (uint8_t)whole(device, ID_ADDRESS);
}

bool sim_mecom_end_replay(struct sim_device *base, struct sim_reply *reply)
{
    struct mecom_device *const device = (struct mecom_device *)base;
    struct recording *const recording = device->recording;
    const uint8_t address = device->address;

    if (recording->count == 0)
        return SIM_FAIL(reply, "the audit has no parameter");
    for (size_t i = 0; i < COUNT_OF(known_families); i++) {
        if (sim_same(device->identity, known_families[i]->identity))
            recording->family.commands = known_families[i]->commands;
    }
    if (!store_create(device))
        return SIM_FAIL(reply, "out of memory");
    device_leave_factory(device);
    device->address = address;
    take_values(device);
    return true;
}
