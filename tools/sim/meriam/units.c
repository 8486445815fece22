/* The engineering units of Meriam's guide, in its order, worked out from their definitions. */
#include "tools/sim/meriam/units.h"

#include "tools/sim/meriam/channel.h"
#include "tools/sim/model/text.h"

#define GRAVITY 9.80665
#define INCH 0.0254
#define FOOT 0.3048
#define PSI_PA (0.45359237 * GRAVITY / (INCH * INCH))

/* Densities in kg/m³. */
#define WATER_20C 998.2071
#define WATER_4C 999.972
#define WATER_60F 999.001
#define MERCURY_0C 13595.1

#define PASCALS(pascals) (1000 / (pascals))
#define COLUMN(metres, density) PASCALS(GRAVITY *(metres) * (density))

const double sim_kpa_per_psi = PSI_PA / 1000;

static const struct unit pressure_units[] = {
    {"PSI", .scale = PASCALS(PSI_PA)},
    {"inW20C", .scale = COLUMN(INCH, WATER_20C)},
    {"inW4C", .scale = COLUMN(INCH, WATER_4C)},
    {"inW60F", .scale = COLUMN(INCH, WATER_60F)},
    {"ftW20C", .scale = COLUMN(FOOT, WATER_20C)},
    {"ftW4C", .scale = COLUMN(FOOT, WATER_4C)},
    {"ftW60F", .scale = COLUMN(FOOT, WATER_60F)},
    {"mmW20C", .scale = COLUMN(0.001, WATER_20C)},
    {"mmW4C", .scale = COLUMN(0.001, WATER_4C)},
    {"mmW60F", .scale = COLUMN(0.001, WATER_60F)},
    {"cmW20C", .scale = COLUMN(0.01, WATER_20C)},
    {"cmW4C", .scale = COLUMN(0.01, WATER_4C)},
    {"cmW60F", .scale = COLUMN(0.01, WATER_60F)},
    {"mW20C", .scale = COLUMN(1, WATER_20C)},
    {"mW4C", .scale = COLUMN(1, WATER_4C)},
    {"mW60F", .scale = COLUMN(1, WATER_60F)},
    {"inHg0C", .scale = COLUMN(INCH, MERCURY_0C)},
    {"mHg0C", .scale = COLUMN(1, MERCURY_0C)},
    {"cmHg0C", .scale = COLUMN(0.01, MERCURY_0C)},
    {"mmHg0C", .scale = COLUMN(0.001, MERCURY_0C)},
    {"torr", .scale = PASCALS(101325.0 / 760)},
    {"kg/cm2", .scale = PASCALS(GRAVITY * 1e4)},
    {"kg/m2", .scale = PASCALS(GRAVITY)},
    {"Pa", .scale = PASCALS(1.0)},
    {"hPa", .scale = PASCALS(1e2)},
    {"kPa", .scale = PASCALS(1e3)},
    {"MPa", .scale = PASCALS(1e6)},
    {"Bar", .scale = PASCALS(1e5)},
    {"mBar", .scale = PASCALS(1e2)},
    {"ATM", .scale = PASCALS(101325.0)},
    {"oz/in2", .scale = PASCALS(PSI_PA / 16)},
    {"lb/ft2", .scale = PASCALS(PSI_PA / 144)},
    /* These read in psi whatever they state, which catches a host that trusts the coefficient. */
    {"User 1", .scale = PASCALS(PSI_PA), .coefficient = 2.5},
    {"User 2", .scale = PASCALS(PSI_PA), .coefficient = 0.125},
};

static const struct unit electrical_units[] = {
    {"mA DC", 1, 0, 1},
    {"V DC", 1, 0, 1},
};

/* In Latin-1, where 0260 is the degree sign. */
static const struct unit temperature_units[] = {
    {"\260F", 1.8, 32, 1},
    {"\260C", 1, 0, 1},
    {"K", 1, 273.15, 1},
    {"\260R", 1.8, 491.67, 1},
};

static const struct {
    const struct unit *units;
    uint8_t count;
} tables[] = {
    [PRESSURE] = {pressure_units, COUNT_OF(pressure_units)},
    [VOLTAGE] = {electrical_units, COUNT_OF(electrical_units)},
    [CURRENT] = {electrical_units, COUNT_OF(electrical_units)},
    [TEMPERATURE] = {temperature_units, COUNT_OF(temperature_units)},
};

uint8_t sim_unit_count(enum quantity quantity)
{
    return tables[quantity].count;
}

const struct unit *sim_unit_at(enum quantity quantity, uint32_t index)
{
    /* A control command may set a unit that the guide does not have. */
    static const struct unit unknown = {"?", .scale = 1};

    return index < tables[quantity].count ? &tables[quantity].units[index] : &unknown;
}

float channel_to_unit(const struct channel *channel, double value)
{
    const struct unit *const unit = sim_unit_at(channel->quantity, channel->unit);

    return (float)(value * unit->scale + unit->offset);
}

double channel_from_unit(const struct channel *channel, float value)
{
    const struct unit *const unit = sim_unit_at(channel->quantity, channel->unit);

    return (value - unit->offset) / unit->scale;
}
