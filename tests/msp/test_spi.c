/* The SPI transport, on a stand-in for spidev that checks the guide's pauses. */
#include "lib/base/text.h"
#include "tests/msp/chip.h"

#include <errno.h>
#include <limits.h>
#include <linux/spi/spidev.h>
#include <stdio.h>
#include <unistd.h>

static sensorhal_device *open_m330(const char *options)
{
    chip_start("m330:0x40,p1=100,p1.unit=25");
    chip.needs_select = strstr(options, "select=hold");
    ASSERT_OK(chip_open("spi:", options));
    return bench_open("msp:0x40");
}

/* The stand-in answers within the host's own call, so not even a busy machine makes it late. */
static void expect_silence(void)
{
    sensorhal_bus_set_timeout(bench.bus, 1);
}

/* But for the last, the stand-in fails the test if the chip is left selected after a message. */
static const struct {
    const char *options;
    const char *log;
} selectings[] = {
    {"", "80x12 03x1 03x1 03x1 03x2 03x9 + 04x42 80x12 + 1Bx1 03x1 03x1 03x1 03x2 03x9 + 04x18 "},
    {",select=step", "80x12 03x1 03x1 03x1 03x11 04x42 80x12 1Bx1 03x1 03x1 03x1 03x11 04x18 "},
    {",select=hold", "80x12 03x1 03x1 03x1 03x11 04x42 80x12 + 1Bx1 03x1 03x1 03x1 03x11 04x18 "},
};

START_TEST(a_command_goes_through_the_guides_steps)
{
    sensorhal_device *const device = open_m330(selectings[_i].options);

    chip.busy_looks = 2;
    *chip.log = '\0';
    ASSERT_OK(sensorhal_msp_set_unit(device, 1, 27, &bench.error));
    ck_assert_str_eq(chip.log, selectings[_i].log);
    ck_assert(!chip.selected);
    ck_assert_double_eq_tol(value_of(device, "p1.pressure"), 100, 1e-4);
    ck_assert_str_eq(SIM("changes msp:0x40"), "set-unit p1 27");
}

START_TEST(mode_and_clock_are_options)
{
    chip_start("m330:0x40");
    ASSERT_OK(chip_open("spi:", ""));
    ck_assert(chip.mode == (SPI_CS_HIGH | SPI_MODE_0) && chip.bits == 8 && chip.clock_hz == 100000);
    ASSERT_OK(chip_open("spi:", ",clock=250000,mode=3"));
    ck_assert(chip.mode == (SPI_CS_HIGH | SPI_MODE_3) && chip.clock_hz == 250000);
    ASSERT_FAILS(chip_open("spi:", ",mode=4"), SENSORHAL_E_INVALID, "\"mode\" takes 0 to 3");
    ASSERT_FAILS(chip_open("spi:", ",clock=1MHz"), SENSORHAL_E_INVALID, "in Hz");
    ASSERT_FAILS(chip_open("spi:", "@500000"), SENSORHAL_E_INVALID, "no baud rate");
    ASSERT_FAILS(chip_open("spi:", "-missing"), SENSORHAL_E_PORT, "spidev module");
    chip.failure = EINVAL;
    ASSERT_FAILS(chip_open("spi:", ""), SENSORHAL_E_PORT,
                 "cannot set the port to mode 0 at 100000 Hz");
}

START_TEST(the_options_work_in_a_rig_file)
{
    const char *const node = chip_start("m330:0x40,p1=100,p1.unit=25");
    char path[300];
    char port[320];
    sensorhal_rig *rig;
    sensorhal_bus *bus;

    text_format(path, sizeof path, "%s.ini", node);

    FILE *const file = fopen(path, "w");
    fprintf(file,
            "[bus board]\nport = spi:%s,mode=1,clock=50000\ntimeout = 3s\n"
            "[device inlet]\nbus = board\naddress = msp:0x40\n",
            node);
    fclose(file);
    ASSERT_OK(sensorhal_rig_open(path, &rig, &bench.error));
    ck_assert_double_eq(value_of(sensorhal_rig_device(rig, 0), "p1.pressure"), 100);
    ck_assert(chip.mode == (SPI_CS_HIGH | SPI_MODE_1) && chip.clock_hz == 50000);
    sensorhal_rig_close(rig);

    text_format(port, sizeof port, "spi:%s", path);
    ASSERT_FAILS(sensorhal_bus_open(port, &bus, &bench.error), SENSORHAL_E_PORT, "not an SPI port");
    unlink(path);
}

START_TEST(a_route_is_clocked_with_the_data)
{
    chip_start("m1500:0x28,p1=100,p1.unit=25");
    ASSERT_OK(chip_open("spi:", ""));
    ck_assert_double_eq(value_of(bench_open("msp:0x28.0xf0.0x40"), "p1.pressure"), 100);
    ASSERT_CONTAINS(chip.log, "80x12 + 03x6 03x1 03x2 03x9 + 04x48 ");
}

START_TEST(answers_without_data_and_commands_without_answers)
{
    sensorhal_device *const device = open_m330("");

    SIM("set msp:0x40 restart-time 0");
    ASSERT_OK(sensorhal_msp_send(device, (uint8_t[]){0x04, 0x11, 0}, NULL, 0, &bench.error));
    ck_assert(!chip.selected);
    ASSERT_OK(sensorhal_device_act(device, 0, SENSORHAL_RESET, &bench.error));
    ck_assert_str_eq(SIM("changes msp:0x40"), "peaks p1; reset");
}

/* A port that is opened anew knows of none, and meets it after `looks_left` bytes of a header. */
START_TEST(an_answer_that_was_never_fetched_is_cleared_away)
{
    static const unsigned looks_left[] = {0, 5, 11, 30};
    sensorhal_device *const device = open_m330("");
    double value;

    expect_silence();
    chip.busy_looks = UINT_MAX;
    ASSERT_FAILS(sensorhal_device_get(device, "p1.pressure", &value, &bench.error),
                 SENSORHAL_E_NO_ANSWER, "no answer");
    ck_assert(!chip.selected);

    chip.busy_looks = 0;
    chip.busy_left = looks_left[_i % 4];
    if (_i >= 4)
        sensorhal_bus_disconnect(bench.bus);
    SIM("set msp:0x40 p1 200");
    sensorhal_bus_set_timeout(bench.bus, 3000);
    ck_assert_double_eq(value_of(device, "p1.pressure"), 200);
}

/* A route would be clocked into the old answer, with no pause after that one's header. */
START_TEST(no_command_is_sent_into_an_answer_that_is_owed)
{
    double value;

    chip_start("m1500:0x28,p1=100,p1.unit=25");
    ASSERT_OK(chip_open("spi:", ""));

    sensorhal_device *const device = bench_open("msp:0x28.0xf0.0x40");
    expect_silence();
    chip.busy_looks = UINT_MAX;
    ck_assert_int_ne(sensorhal_device_get(device, "p1.pressure", &value, NULL), SENSORHAL_OK);
    chip.busy_looks = 0;
    chip.busy_left = 3;
    sensorhal_bus_set_timeout(bench.bus, 3000);
    ck_assert_double_eq(value_of(device, "p1.pressure"), 100);
}

START_TEST(a_failed_port_is_opened_again)
{
    sensorhal_device *const device = open_m330("");
    double value;

    chip.failure = ESHUTDOWN;
    ck_assert_int_eq(sensorhal_device_get(device, "p1.pressure", &value, NULL), SENSORHAL_E_PORT);
    chip.failure = 0;
    ck_assert_double_eq(value_of(device, "p1.pressure"), 100);
}

static void note(sensorhal_device *device, uint32_t baud, void *list)
{
    (void)baud;
    text_append(list, 64, "%s ", sensorhal_device_name(device));
}

START_TEST(a_full_probe_finds_any_module_address)
{
    char found[64] = "";

    chip_start("m330:0x70");
    ASSERT_OK(chip_open("spi:", ""));
    expect_silence();
    ASSERT_OK(sensorhal_bus_probe(bench.bus, 0, note, NULL, found, &bench.error));
    ck_assert_str_eq(found, "");
    ASSERT_OK(
        sensorhal_bus_probe(bench.bus, SENSORHAL_PROBE_FULL, note, NULL, found, &bench.error));
    ck_assert_str_eq(found, "msp:0x70 ");
}

void add_tests(TCase *tests)
{
    chip_use(tests);
    ADD_TABLE_TEST(tests, a_command_goes_through_the_guides_steps, selectings);
    tcase_add_test(tests, mode_and_clock_are_options);
    tcase_add_test(tests, the_options_work_in_a_rig_file);
    tcase_add_test(tests, a_route_is_clocked_with_the_data);
    tcase_add_test(tests, answers_without_data_and_commands_without_answers);
    tcase_add_loop_test(tests, an_answer_that_was_never_fetched_is_cleared_away, 0, 8);
    tcase_add_test(tests, no_command_is_sent_into_an_answer_that_is_owed);
    tcase_add_test(tests, a_failed_port_is_opened_again);
    tcase_add_test(tests, a_full_probe_finds_any_module_address);
}
