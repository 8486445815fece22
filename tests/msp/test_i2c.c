/* The I2C transport, on a stand-in for i2c-dev. */
#include "lib/base/text.h"
#include "tests/msp/chip.h"

#include <errno.h>
#include <linux/i2c.h>

static sensorhal_device *open_m330(const char *options)
{
    chip_start("m330:0x40,p1=100,p1.unit=25");
    ASSERT_OK(chip_open("i2c:", options));
    return bench_create((struct device_setup){.address = "msp:0x40"});
}

/* Returns the transfers of one summary, whose answer is 12 and 42 bytes. */
static const char *log_of_summary(sensorhal_device *device)
{
    sensorhal_msp_summary summary;

    ASSERT_OK(sensorhal_device_connect(device, &bench.error));
    *chip.log = '\0';
    ASSERT_OK(sensorhal_msp_read_summary(device, &summary, &bench.error));
    ck_assert_str_eq(summary.module_serial, "1064");
    return chip.log;
}

START_TEST(command_and_answer_each_go_whole)
{
    sensorhal_device *const device = open_m330("");

    chip.fills_while_busy = _i;
    ck_assert_str_eq(log_of_summary(device), "w12 r54 ");
    chip.busy_looks = 2;
    ck_assert_str_eq(log_of_summary(device), "w12 r54 r54 r54 ");
    ck_assert_double_eq(value_of(device, "p1.pressure"), 100);
    ck_assert_uint_eq(sensorhal_bus_baud(bench.bus), 0);
}

START_TEST(an_answer_can_be_read_in_two_parts)
{
    sensorhal_device *const device = open_m330(", read=split, wait_ms=1");

    chip.keeps_the_rest = true;
    ck_assert_str_eq(log_of_summary(device), "w12 r12 r42 ");
    ck_assert_double_eq(value_of(device, "p1.pressure"), 100);
}

START_TEST(a_longer_summary_is_read_whole)
{
    sensorhal_device *const device = open_m330("");

    SIM("set msp:0x40 info-extra 6");
    bench_expect_silence();
    ck_assert_str_eq(log_of_summary(device), "w12 r60 ");
    ck_assert_double_eq(value_of(device, "p1.pressure"), 100);
}

START_TEST(a_wrong_length_is_no_reading)
{
    sensorhal_device *const device = open_m330("");
    double value;

    ASSERT_OK(sensorhal_device_connect(device, &bench.error));
    SIM("fault short on=measure count=1");
    ASSERT_FAILS(sensorhal_device_get(device, "p1.pressure", &value, &bench.error),
                 SENSORHAL_E_PROTOCOL, "were expected");
    bench_expect_silence();
    SIM("fault long on=measure");
    ASSERT_FAILS(sensorhal_device_get(device, "p1.pressure", &value, &bench.error),
                 SENSORHAL_E_NO_ANSWER, "no answer");
}

START_TEST(the_chip_may_be_at_another_address)
{
    sensorhal_device *const device = open_m330(",address=0x21");

    chip.address = 0x21;
    ck_assert_double_eq(value_of(device, "p1.pressure"), 100);
    ck_assert(!chip.written[0x40]);
}

START_TEST(a_missing_chip_is_no_answer_until_it_is_back)
{
    sensorhal_device *const device = open_m330("");

    bench_expect_silence();
    chip.address = 0x55;
    ASSERT_FAILS(sensorhal_device_connect(device, &bench.error), SENSORHAL_E_NO_ANSWER,
                 "no answer from msp:0x40 after 3 tries");
    ck_assert_str_eq(chip.log, "w12 w12 w12 ");
    chip.address = 0x40;
    sensorhal_bus_set_timeout(bench.bus, 3000);
    ck_assert_double_eq(value_of(device, "p1.pressure"), 100);
    chip.failure = ENODEV;
    ASSERT_FAILS(sensorhal_device_act(device, 1, SENSORHAL_ZERO, &bench.error), SENSORHAL_E_PORT,
                 "the I2C adapter has failed");
    chip.failure = 0;
    ck_assert_double_eq(value_of(device, "p1.pressure"), 100);
    ck_assert_str_eq(SIM("changes all"), "");
}

START_TEST(a_suppressed_response_is_not_looked_for)
{
    sensorhal_device *const device = open_m330("");

    log_of_summary(device);
    ASSERT_OK(sensorhal_msp_send(device, (uint8_t[]){0x04, 0x11, 0}, NULL, 0, &bench.error));
    ck_assert_double_eq(value_of(device, "p1.pressure"), 100);
    ASSERT_CONTAINS(chip.log, "w12 r54 w12 r54 w12 w12 r54 ");
    ck_assert_str_eq(SIM("changes msp:0x40"), "peaks p1");
}

static void count(sensorhal_device *device, uint32_t baud, void *found)
{
    ck_assert_str_eq(sensorhal_device_name(device), "msp:0x40");
    ck_assert_uint_eq(baud, 0);
    ++*(int *)found;
}

START_TEST(a_probe_writes_to_no_other_chip)
{
    int found = 0;

    open_m330("");
    ASSERT_OK(
        sensorhal_bus_probe(bench.bus, SENSORHAL_PROBE_FULL, count, NULL, &found, &bench.error));
    ck_assert_int_eq(found, 1);
    ck_assert_double_eq(value_of(bench_open(NULL), "p1.pressure"), 100);
    for (size_t address = 0; address < COUNT_OF(chip.written); address++)
        ck_assert(chip.written[address] == (address == 0x40));
}

START_TEST(what_is_not_ours_is_not_written_to)
{
    sensorhal_device *device = open_m330("");

    chip.kernels = 0x40;
    ASSERT_FAILS(sensorhal_device_connect(device, &bench.error), SENSORHAL_E_PORT,
                 "a driver of the kernel has it");
    ASSERT_FAILS(sensorhal_device_open(bench.bus, "msp:0x03", &device, &bench.error),
                 SENSORHAL_E_PORT, "0x03 is not an I2C address");
    ASSERT_FAILS(sensorhal_device_open(bench.bus, "mecom:2", &device, &bench.error),
                 SENSORHAL_E_INVALID, "like msp:0x40");
    ck_assert_str_eq(chip.log, "");
}

START_TEST(an_unusable_node_is_explained)
{
    const char *const path = chip_start("m330:0x40");
    sensorhal_bus *second;
    char port[300];

    chip.lacks = I2C_FUNC_I2C;
    ASSERT_FAILS(chip_open("i2c:", ""), SENSORHAL_E_PORT, "only SMBus");
    chip.lacks = 0;
    ASSERT_FAILS(chip_open("i2c:", "-missing"), SENSORHAL_E_PORT, "i2c-dev module");
    ASSERT_OK(chip_open("i2c:", ""));
    text_format(port, sizeof port, "i2c:%s", path);
    ASSERT_FAILS(sensorhal_bus_open(port, &second, &bench.error), SENSORHAL_E_LOCKED, "in use");
}

START_TEST(closing_lets_go_of_a_node_that_a_child_still_has)
{
    sensorhal_device *const device = open_m330("");
    const pid_t child = fork_idle_child();

    sensorhal_bus_disconnect(bench.bus);
    ck_assert_double_eq(value_of(device, "p1.pressure"), 100);
    end_child(child);
}

static const struct {
    const char *options;
    const char *words;
} mistakes[] = {
    {",address=0x78", "\"address\" takes 0x08 to 0x77"},
    {",address=7", "\"address\" takes"},
    {",address=", "\"address\" takes"},
    {",read=half", "whole or split"},
    {",wait_ms=5ms", "1 to 1000"},
    {",read=whole,read=split", "given twice"},
    {",mode=1", "not an option of this port; it has address="},
    {",", "not an option"},
    {"@100000", "no baud rate"},
};

START_TEST(a_wrong_option_is_explained)
{
    chip_start("m330:0x40");
    ASSERT_FAILS(chip_open("i2c:", mistakes[_i].options), SENSORHAL_E_INVALID, mistakes[_i].words);
}

void add_tests(TCase *tests)
{
    chip_use(tests);
    tcase_add_loop_test(tests, command_and_answer_each_go_whole, 0, 2);
    tcase_add_test(tests, an_answer_can_be_read_in_two_parts);
    tcase_add_test(tests, a_longer_summary_is_read_whole);
    tcase_add_test(tests, a_wrong_length_is_no_reading);
    tcase_add_test(tests, the_chip_may_be_at_another_address);
    tcase_add_test(tests, a_missing_chip_is_no_answer_until_it_is_back);
    tcase_add_test(tests, a_suppressed_response_is_not_looked_for);
    tcase_add_test(tests, a_probe_writes_to_no_other_chip);
    tcase_add_test(tests, what_is_not_ours_is_not_written_to);
    tcase_add_test(tests, an_unusable_node_is_explained);
    tcase_add_test(tests, closing_lets_go_of_a_node_that_a_child_still_has);
    ADD_TABLE_TEST(tests, a_wrong_option_is_explained, mistakes);
}
