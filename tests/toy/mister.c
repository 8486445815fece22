/* The family of docs/drivers.md: an invented humidifier, the Mister 100. */
#include "lib/base/text.h"
#include "lib/model/search.h"
#include "tests/toy/protocol.h"

#include <string.h>

#define MODEL "MISTER-100"

enum { AIR_CHANNEL = 6, LAST_ADDRESS = 4 };

/* ---- Addresses ---- */

static sensorhal_status parse(const char *text, uint32_t *address, sensorhal_error *error)
{
    const char *const rest = text_scan_unsigned(text, LAST_ADDRESS, address);

    if (!rest || *rest != '\0')
        return FAIL(error, SENSORHAL_E_INVALID, "write toy:0 to toy:%d", LAST_ADDRESS);
    return SENSORHAL_OK;
}

static void format(uint32_t address, char *text, size_t size)
{
    text_format(text, size, "toy:%u", (unsigned)address);
}

static sensorhal_status greet(struct turn *turn, struct greeting *greeting)
{
    const sensorhal_status status = toy_ask(turn, EFFECT_NONE, "MODEL", greeting->words);

    if (status != SENSORHAL_OK)
        return status;
    return toy_ask(turn, EFFECT_NONE, "SERIAL", greeting->identity.serial);
}

static sensorhal_status ping(struct turn *turn)
{
    char result[TOY_RESULT_SIZE];

    return toy_ask(turn, EFFECT_NONE, "MODEL", result);
}

static sensorhal_status search_line(struct search *search)
{
    sensorhal_status status = SENSORHAL_OK;

    for (uint32_t address = 0; address <= LAST_ADDRESS && status == SENSORHAL_OK; address++) {
        bool answered;

        status = search_ping(search, ping, address, 1, &answered);
        if (status == SENSORHAL_OK && answered)
            status = search_report(search, address);
    }
    return status;
}

static const struct scheme toy_scheme = {
    .name = "toy",
    .example = "toy:1",
    .parse = parse,
    .format = format,
    .greet = greet,
    .search = search_line,
};

/* ---- Points ---- */

static const char *const levels[] = {"empty", "low", "full", NULL};
static const struct term humidity = {"humidity", 0, .unit = "%"};
static const struct term tank = {"tank", 1, .labels = levels};
static const struct term target = {"target", SENSORHAL_SLOTS + SENSORHAL_SLOT_TARGET, .unit = "%"};
static const struct range humidities = {20, 95};

static const struct row {
    int channel;
    const struct term *term;
    const char *key; /* What the device calls it. */
    const struct range *limits;
} rows[] = {
    {BOARD_CHANNEL, &terms[BOARD_TEMPERATURE], "T", NULL},
    {AIR_CHANNEL, &humidity, "RH", NULL},
    {AIR_CHANNEL, &tank, "TANK", NULL},
    {AIR_CHANNEL, &target, "SP", &humidities},
    {AIR_CHANNEL, &terms[TEC_ENABLE], "RUN", NULL},
};

static const char *key_of(sensorhal_point point)
{
    const struct row *row = rows;

    while (SENSORHAL_MEASUREMENT(row->channel, row->term->place) != point)
        row++;
    return row->key;
}

static void lay_out(struct layout *layout)
{
    layout_add_channel(layout, BOARD_CHANNEL, "board");
    layout_add_channel(layout, AIR_CHANNEL, "air");
    layout_add_action(layout, BOARD_CHANNEL, SENSORHAL_STOP);
    for (size_t i = 0; i < COUNT_OF(rows); i++)
        layout_add_point(layout, rows[i].channel, rows[i].term, rows[i].limits);
}

/* ---- Knowing the device ---- */

struct mister {
    char serial[TOY_RESULT_SIZE];
};

static void name_model(sensorhal_identity *identity)
{
    text_copy(identity->vendor, sizeof identity->vendor, "Toy Works");
    text_copy(identity->model, sizeof identity->model, MODEL);
    text_copy(identity->description, sizeof identity->description, "Humidifier");
}

static bool identify(struct greeting *greeting)
{
    if (strcmp(greeting->words, MODEL) != 0)
        return false;
    name_model(&greeting->identity);
    return true;
}

static bool describe(const char *model, sensorhal_identity *identity, void *state,
                     struct layout *layout)
{
    (void)state;
    if (!text_same(model, MODEL))
        return false;
    name_model(identity);
    lay_out(layout);
    return true;
}

static sensorhal_status open_device(struct turn *turn, const struct opening *opening)
{
    struct mister *const mister = opening->state;

    (void)turn;
    text_copy(mister->serial, sizeof mister->serial, opening->greeting->identity.serial);
    lay_out(opening->layout);
    return SENSORHAL_OK;
}

static sensorhal_status verify(struct turn *turn, void *state)
{
    const struct mister *const mister = state;
    char serial[TOY_RESULT_SIZE];
    const sensorhal_status status = toy_ask(turn, EFFECT_NONE, "SERIAL", serial);

    if (status == SENSORHAL_OK && strcmp(serial, mister->serial) != 0)
        return TURN_FAIL(turn, SENSORHAL_E_MISMATCH, "another device answers");
    return status;
}

/* ---- Reading and changing it ---- */

static sensorhal_status read_points(struct turn *turn, void *state, const sensorhal_point *points,
                                    size_t count, struct reading *readings)
{
    for (size_t i = 0; i < count; i++) {
        char result[TOY_RESULT_SIZE];
        const sensorhal_status status = toy_ask(turn, EFFECT_NONE, key_of(points[i]), result);

        if (status != SENSORHAL_OK && !turn_refused(turn, status))
            return status;
        readings[i] = (struct reading){.quality = SENSORHAL_BAD};
        if (sensorhal_number_parse(result, &readings[i].value, NULL) == SENSORHAL_OK)
            readings[i].quality = SENSORHAL_GOOD;
    }
    return verify(turn, state);
}

static sensorhal_status write_point(struct turn *turn, void *state, sensorhal_point point,
                                    double value)
{
    char command[TOY_RESULT_SIZE];
    char result[TOY_RESULT_SIZE];

    (void)state;
    text_format(command, sizeof command, "%s=%g", key_of(point), value);
    return toy_ask(turn, EFFECT_REPEATABLE, command, result);
}

static sensorhal_status act(struct turn *turn, void *state, int channel, sensorhal_action action)
{
    (void)channel;
    (void)action;
    return write_point(turn, state, SENSORHAL_SETPOINT(AIR_CHANNEL, SENSORHAL_SLOT_ENABLE), 0);
}

const struct driver mister_driver = {
    .name = "mister",
    .scheme = &toy_scheme,
    .models = (const char *const[]){MODEL, NULL},
    .state_size = sizeof(struct mister),
    .identify = identify,
    .describe = describe,
    .open = open_device,
    .verify = verify,
    .read = read_points,
    .write = write_point,
    .act = act,
};
