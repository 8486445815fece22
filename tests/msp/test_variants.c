/* Instruments that keep to the guide, and differ where it leaves room. */
#include "lib/base/text.h"
#include "protocols/msp/client.h"
#include "tests/msp/instant.h"

#define MODULE "msp:0x28.0xf0.0x40"

static const char *const variants[] = {
    "info-extra=1",
    "info-extra=9",
    "own-network=0xf0",
    "own-network=0x30",
    "result=0",
    "result=1",
    "info-extra=4,own-network=0xf0,result=7",
};

static void start_stack(const char *settings)
{
    char device[128];

    text_format(device, sizeof device,
                "m1500:0x28,sensors=2,p1=100,p1.unit=25,p2.range=206.84271,%s", settings);
    instant_start(device);
}

START_TEST(it_is_found_read_and_described)
{
    sensorhal_msp_summary summary;
    sensorhal_msp_sensor sensor;

    start_stack(variants[_i]);

    sensorhal_device *const device = bench_open(NULL);
    ck_assert_str_eq(sensorhal_device_name(device), MODULE);
    ck_assert_double_eq(value_of(device, "p1.pressure"), 100);
    ASSERT_OK(sensorhal_msp_read_summary(device, &summary, &bench.error));
    ck_assert_str_eq(summary.module_serial, "1064");
    ASSERT_OK(sensorhal_msp_read_sensor(device, P1, &sensor, &bench.error));
    ck_assert_double_eq_tol(sensor.upper_limit, 100, 1e-4);
    ASSERT_OK(sensorhal_msp_read_sensor(device, P2, &sensor, &bench.error));
    ck_assert_double_eq_tol(sensor.upper_limit, 30, 1e-4);
}

/* Returns what the bus makes of the answer to a request for the summary. */
static struct overheard overhear_summary(void)
{
    const struct msp_frame frame = {
        MSP_COMMAND, 0x03, 0x28, {MSP_INFO}, .extended = true, .to = {0x28, 0xF0, 0x40},
    };
    uint8_t request[MSP_FRAME_MAX];
    uint8_t answer[MSP_FRAME_MAX];
    struct overheard heard;
    size_t size = msp_encode(&frame, request, sizeof request);

    size = sim_line_exchange(bench.line, request, size, answer, sizeof answer);
    ck_assert(msp_overhear(answer, size, &size, &heard));
    return heard;
}

START_TEST(its_summary_shows_a_second_module_at_the_address)
{
    start_stack(variants[_i]);

    const struct overheard first = overhear_summary();
    ck_assert_uint_eq(overhear_summary().digest, first.digest);
    SIM("replace msp:0x28 m1500:0x28,serial=other");
    ck_assert_uint_eq(overhear_summary().key, first.key);
    ck_assert_uint_ne(overhear_summary().digest, first.digest);
}

START_TEST(a_shorter_summary_is_not_taken)
{
    sensorhal_device *device;

    instant_start("m330:0x40");
    SIM("fault short on=info");
    ASSERT_FAILS(sensorhal_device_open(bench.bus, "msp:0x40", &device, &bench.error),
                 SENSORHAL_E_PROTOCOL, "has 41 bytes");
}

/* An answer that comes twice is still there when the next request has gone out. */
START_TEST(a_summary_does_not_pass_for_a_sensor)
{
    sensorhal_msp_sensor sensor;

    bench_start("m330:0x40,result=0");

    sensorhal_device *const device = bench_open("msp:0x40");
    SIM("fault duplicate on=info count=1 delay=100ms");
    ASSERT_OK(sensorhal_msp_read_sensor(device, P1, &sensor, &bench.error));
    ck_assert_double_eq_tol(sensor.upper_limit, 100, 1e-4);
}

START_TEST(a_late_answer_of_one_stack_does_not_pass_for_anothers)
{
    double value;

    bench_start("m1500:0x28,p1=100,p1.unit=25,own-network=0xf0 "
                "m1500:0x29,p1=200,p1.unit=25,own-network=0xf0");

    sensorhal_device *const first = bench_open(MODULE);
    sensorhal_device *const second = bench_open("msp:0x29.0xf0.0x40");
    SIM("fault duplicate " MODULE " on=measure count=1 delay=100ms");
    ASSERT_OK(sensorhal_device_get(first, "p1.pressure", &value, &bench.error));
    ck_assert_double_eq(value_of(second, "p1.pressure"), 200);
}

/* The guide's example, with module 0x2A taken for the communication module that it speaks of. */
static sensorhal_device *open_bridge(const char *address, const char *control)
{
    instant_start("m1500:0x28,comm=0x2a");
    SIM("set msp:0x28 thermometer on");
    SIM("set msp:0x28 temperature 32.1245766");
    SIM("%s", control);
    return bench_open(address);
}

START_TEST(a_communication_module_has_its_temperature)
{
    sensorhal_device *const device =
        open_bridge(_i ? "msp:0x28" : "msp:0x28.0xf0.0x2a", "set msp:0x28 temperature.unit 0");
    const sensorhal_sample sample = read_sample(device, "board.temperature");

    ck_assert_double_eq_tol(sample.value, 32.1245766, 1e-4);
    ck_assert_int_eq(sample.quality, SENSORHAL_GOOD);
    ck_assert_str_eq(sensorhal_device_name(bench_open(NULL)), MODULE);
}

START_TEST(without_a_unit_that_temperature_is_uncertain)
{
    sensorhal_device *const device =
        open_bridge("msp:0x28.0xf0.0x2a", "fault refuse on=get-unit code=0x10");
    const sensorhal_sample sample = read_sample(device, "board.temperature");
    char fault[128];

    ck_assert_double_eq_tol(sample.value, 32.1245766, 1e-4);
    ck_assert_int_eq(sample.quality, SENSORHAL_UNCERTAIN);
    ASSERT_OK(sensorhal_device_read_fault(device, fault, sizeof fault, &bench.error));
    ASSERT_CONTAINS(fault, "°C is assumed");
}

static const char *const denials[] = {"set msp:0x28 thermometer off", "fault ignore on=measure",
                                      "fault refuse on=measure code=0x13",
                                      "fault short on=measure"};

START_TEST(a_communication_module_need_not_measure)
{
    sensorhal_device *const device = open_bridge("msp:0x28", denials[_i]);

    ck_assert_uint_eq(sensorhal_device_list_points(device, NULL, NULL, 0), 0);
}

void add_tests(TCase *tests)
{
    bench_use(tests);
    ADD_TABLE_TEST(tests, it_is_found_read_and_described, variants);
    ADD_TABLE_TEST(tests, its_summary_shows_a_second_module_at_the_address, variants);
    tcase_add_test(tests, a_shorter_summary_is_not_taken);
    tcase_add_test(tests, a_summary_does_not_pass_for_a_sensor);
    tcase_add_test(tests, a_late_answer_of_one_stack_does_not_pass_for_anothers);
    tcase_add_loop_test(tests, a_communication_module_has_its_temperature, 0, 2);
    tcase_add_test(tests, without_a_unit_that_temperature_is_uncertain);
    ADD_TABLE_TEST(tests, a_communication_module_need_not_measure, denials);
}
