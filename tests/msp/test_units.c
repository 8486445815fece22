/* The instrument's own units, and that no point depends on them. */
#include "tests/msp/instant.h"

/*
 * In the guide's order. The sizes are the rounded figures of published conversion tables, where the
 * library and the simulator each work theirs out from definitions and densities.
 */
static const struct {
    const char *name;
    double pascals;
} pressures[] = {
    {"PSI", 6894.757},    {"inW20C", 248.641},  {"inW4C", 249.082},   {"inW60F", 248.840},
    {"ftW20C", 2983.69},  {"ftW4C", 2988.98},   {"ftW60F", 2986.08},  {"mmW20C", 9.78902},
    {"mmW4C", 9.80638},   {"mmW60F", 9.79685},  {"cmW20C", 97.8902},  {"cmW4C", 98.0638},
    {"cmW60F", 97.9685},  {"mW20C", 9789.02},   {"mW4C", 9806.38},    {"mW60F", 9796.85},
    {"inHg0C", 3386.38},  {"mHg0C", 133322},    {"cmHg0C", 1333.22},  {"mmHg0C", 133.322},
    {"torr", 133.3224},   {"kg/cm2", 98066.5},  {"kg/m2", 9.80665},   {"Pa", 1},
    {"hPa", 100},         {"kPa", 1000},        {"MPa", 1e6},         {"Bar", 1e5},
    {"mBar", 100},        {"ATM", 101325},      {"oz/in2", 430.9223}, {"lb/ft2", 47.88026},
    {"User 1", 6894.757}, {"User 2", 6894.757},
};

enum { FIRST_USER_UNIT = 32 };

#define ASSERT_NEAR(value, expected) ck_assert_double_eq_tol(value, expected, 1e-5 * (expected))

static sensorhal_msp_measurement measure(sensorhal_device *device, int channel)
{
    sensorhal_msp_measurement measurement;

    ASSERT_OK(sensorhal_msp_measure(device, SENSORHAL_MSP_PLAIN, &channel, 1, &measurement,
                                    &bench.error));
    return measurement;
}

static int index_of(sensorhal_device *device, int channel, const char *name)
{
    sensorhal_msp_unit unit;

    ASSERT_OK(sensorhal_msp_find_unit(device, channel, name, &unit, &bench.error));
    return unit.index;
}

START_TEST(every_pressure_unit_reads_right)
{
    sensorhal_device *const device = instant_m330("p1=250");
    const double expected = 250e3 / pressures[_i].pascals;
    sensorhal_msp_unit unit;

    ASSERT_NEAR(value_of(device, "p1.pressure"), 250);
    ck_assert_int_eq(index_of(device, P1, pressures[_i].name), _i);
    ASSERT_OK(sensorhal_msp_set_unit(device, P1, _i, &bench.error));
    SIM("forget all");

    ASSERT_NEAR(value_of(device, "p1.pressure"), 250);
    ASSERT_NEAR(value_of(device, "p1.max"), 250);
    ASSERT_OK(sensorhal_msp_get_unit(device, P1, &unit, &bench.error));
    ck_assert_str_eq(unit.name, pressures[_i].name);

    const sensorhal_msp_measurement raw = measure(device, P1);
    ASSERT_NEAR(raw.value, expected);
    ck_assert_str_eq(raw.unit, _i < FIRST_USER_UNIT ? pressures[_i].name : "PSI");

    ASSERT_OK(sensorhal_device_set_unit(device, "p1.pressure", raw.unit, &bench.error));
    ASSERT_NEAR(value_of(device, "p1.pressure"), expected);
    ASSERT_CHANGES("");
}

static const struct {
    const char *name;
    double value;
} temperatures[] = {{"°F", 98.6}, {"°C", 37}, {"K", 310.15}, {"°R", 558.27}};

START_TEST(every_temperature_unit_reads_right)
{
    sensorhal_device *const device = instant_m330("temperature=37");

    ASSERT_OK(sensorhal_msp_set_unit(device, BOARD, _i, &bench.error));
    ASSERT_NEAR(value_of(device, "board.temperature"), 37);

    const sensorhal_msp_measurement raw = measure(device, BOARD);
    ASSERT_NEAR(raw.value, temperatures[_i].value);
    ck_assert_str_eq(raw.unit, temperatures[_i].name);
}

START_TEST(an_evi_has_volts_and_milliamps)
{
    instant_start("evi:0x41,volts=-7.5,loop=12.25");

    sensorhal_device *const device = bench_open("msp:0x41");
    ck_assert_double_eq(value_of(device, "volts.voltage"), -7.5);
    ck_assert_double_eq(value_of(device, "loop.current"), 12.25);
    ck_assert_int_eq(index_of(device, 1, "mA"), 0);
    ck_assert_int_eq(index_of(device, 1, "V"), 1);
    ASSERT_OK(sensorhal_msp_set_unit(device, 1, 1, &bench.error));
    ASSERT_FAILS(sensorhal_msp_set_unit(device, 1, 0, &bench.error), SENSORHAL_E_RANGE,
                 "no such unit");

    /* Milliamps must not pass for volts, should an instrument allow that. */
    SIM("set msp:0x41 volts.unit 0");
    SIM("reboot msp:0x41");
    sensorhal_bus_disconnect(bench.bus);
    ck_assert_int_eq(read_sample(device, "volts.voltage").quality, SENSORHAL_BAD);
}

START_TEST(listing_changes_nothing)
{
    sensorhal_device *const device = instant_m330("p1.unit=25");
    sensorhal_msp_unit units[3] = {[2] = {.index = -1}};
    size_t count;

    ASSERT_OK(sensorhal_msp_list_units(device, P1, units, 2, &count, &bench.error));
    ck_assert_uint_eq(count, 34);
    ck_assert_str_eq(units[1].name, "inW20C");
    ASSERT_NEAR(units[1].factor, 27.7297);
    ck_assert_int_eq(units[1].whole_digits, 4);
    ck_assert_int_eq(units[1].accuracy_decimals, 1);
    ck_assert_int_eq(units[1].precision_decimals, 2);
    ck_assert_int_eq(units[2].index, -1);
    ASSERT_OK(sensorhal_msp_list_units(device, BOARD, NULL, 0, &count, &bench.error));
    ck_assert_uint_eq(count, 4);
    ASSERT_CHANGES("");
    ck_assert_str_eq(SIM("get msp:0x40 p1.unit"), "25");
}

START_TEST(the_list_also_ends_without_a_status)
{
    sensorhal_device *const device = instant_m330("");
    size_t count;

    instant_alter(0x03, 0x12, 0, 0x00);
    ASSERT_OK(sensorhal_msp_list_units(device, P1, NULL, 0, &count, &bench.error));
    ck_assert_uint_eq(count, 34);
}

START_TEST(units_go_by_other_spellings)
{
    sensorhal_device *const device = instant_m330("");
    sensorhal_msp_unit unit;

    ck_assert_int_eq(index_of(device, P1, "psi"), 0);
    ck_assert_int_eq(index_of(device, P1, "mbar"), 28);
    ck_assert_int_eq(index_of(device, P1, "mmHg"), 19);
    ck_assert_int_eq(index_of(device, P1, "user 2"), 33);
    ck_assert_int_eq(index_of(device, P1, "25"), 25);
    ck_assert_int_eq(index_of(device, BOARD, "degF"), 0);
    ASSERT_FAILS(sensorhal_msp_find_unit(device, P1, "mPa", &unit, &bench.error),
                 SENSORHAL_E_NOT_FOUND, "it has PSI, inW20C,");
    ASSERT_FAILS(sensorhal_msp_find_unit(device, P1, "34", &unit, &bench.error),
                 SENSORHAL_E_NOT_FOUND, "no unit \"34\"");
}

START_TEST(a_unit_that_is_not_taken_is_an_error)
{
    sensorhal_device *const device = instant_m330("");

    ASSERT_FAILS(sensorhal_msp_set_unit(device, P1, 256, &bench.error), SENSORHAL_E_RANGE,
                 "no unit 256");
    ASSERT_CHANGES("");
    ASSERT_FAILS(sensorhal_msp_set_unit(device, P1, 34, &bench.error), SENSORHAL_E_RANGE,
                 "no such unit");
    instant_alter(0x03, 0x11, 0, 0x00);
    ASSERT_FAILS(sensorhal_msp_set_unit(device, P1, 34, &bench.error), SENSORHAL_E_RANGE,
                 "no such unit");
}

START_TEST(a_unit_changed_by_another_host_never_shows)
{
    sensorhal_device *const device = instant_m330("p1=250,temperature=37");

    /* In the second run the instrument leaves its minimum as it was, whatever the unit. */
    if (_i == 1)
        instant_alter_float(0x04, 0x12, 8, 30);
    for (int unit = 33; unit >= 0; unit--) {
        SIM("set msp:0x40 p1.unit %d", unit);
        SIM("set msp:0x40 temperature.unit %d", unit % 4);
        ASSERT_NEAR(value_of(device, "p1.pressure"), 250);
        ASSERT_NEAR(value_of(device, "board.temperature"), 37);
    }
    ASSERT_CHANGES("");
}

START_TEST(an_unknown_unit_is_a_bad_reading)
{
    sensorhal_device *const device = instant_m330("p1=250");
    char fault[256];

    SIM("set msp:0x40 p1.unit 34");
    ck_assert_int_eq(read_sample(device, "p1.pressure").quality, SENSORHAL_BAD);
    ASSERT_OK(sensorhal_device_read_fault(device, fault, sizeof fault, &bench.error));
    ck_assert_str_eq(fault, "p1: the instrument is set to a unit that cannot be converted");
    ASSERT_OK(sensorhal_msp_set_unit(device, P1, 0, &bench.error));
    ASSERT_NEAR(value_of(device, "p1.pressure"), 250);
}

void add_tests(TCase *tests)
{
    bench_use(tests);
    ADD_TABLE_TEST(tests, every_pressure_unit_reads_right, pressures);
    ADD_TABLE_TEST(tests, every_temperature_unit_reads_right, temperatures);
    tcase_add_test(tests, an_evi_has_volts_and_milliamps);
    tcase_add_test(tests, listing_changes_nothing);
    tcase_add_test(tests, the_list_also_ends_without_a_status);
    tcase_add_test(tests, units_go_by_other_spellings);
    tcase_add_test(tests, a_unit_that_is_not_taken_is_an_error);
    tcase_add_loop_test(tests, a_unit_changed_by_another_host_never_shows, 0, 2);
    tcase_add_test(tests, an_unknown_unit_is_a_bad_reading);
}
