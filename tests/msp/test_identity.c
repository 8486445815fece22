/* What modules tell of themselves, and finding them on a line. */
#include "lib/base/text.h"
#include "tests/msp/instant.h"

enum { LIST_SIZE = 2048 };

static void add_detail(const char *key, const char *text, void *list)
{
    text_append(list, LIST_SIZE, "%s=%s; ", key, text);
}

static const char *details_of(sensorhal_device *device)
{
    static char list[LIST_SIZE];

    *list = '\0';
    ASSERT_OK(sensorhal_device_read_details(device, add_detail, list, &bench.error));
    return list;
}

START_TEST(a_module_in_a_stack_tells_of_itself)
{
    sensorhal_msp_summary is;

    instant_start("m1500:0x30,epi=0x2a,serial=ABCDEFGHIJKL,stack-serial=S-77,firmware=2.10");

    sensorhal_device *const device = bench_open("msp:0x30.0xf0.0x2a");
    ASSERT_OK(sensorhal_msp_read_summary(device, &is, &bench.error));
    ck_assert_str_eq(is.module_serial, "ABCDEFGHIJKL");
    ck_assert_str_eq(is.stack_serial, "S-77");
    ck_assert_str_eq(is.firmware, "2.10");
    ck_assert(is.running == SENSORHAL_MSP_RUNNING_FIRMWARE && is.module_class == 0 &&
              is.module_type == 0);
    ck_assert(is.network_address == 0x30 && is.bridge_address == 0xF0 && is.module_address == 0x2A);
    ASSERT_CONTAINS(
        details_of(device),
        "stack_serial=S-77; class=0 (measurement); type=0 (EPI); running=2 (firmware); ");
    ASSERT_CONTAINS(details_of(device), "p1.range=0 to 100 PSI; p1.native_unit=PSI; ");
    ck_assert_str_eq(SIM("changes all"), "");
}

/* The places are counted in the guide's structure r11. */
START_TEST(a_sensor_is_described)
{
    sensorhal_device *const device = instant_m330("sensors=2,p2.range=206.84271");
    sensorhal_msp_sensor is;

    instant_alter(0x02, 0x00, 0, 0x14);
    ASSERT_OK(sensorhal_msp_read_sensor(device, P2, &is, &bench.error));
    ck_assert_double_eq(is.lower_limit, 0);
    ck_assert_double_eq_tol(is.upper_limit, 30, 1e-4);
    instant_alter(0x02, 0x00, 2, 9);
    ASSERT_OK(sensorhal_msp_read_sensor(device, P1, &is, &bench.error));
    ck_assert_int_eq(is.sensor_type, 9);
    instant_alter(0x02, 0x00, 4, 1);
    ASSERT_OK(sensorhal_msp_read_sensor(device, P1, &is, &bench.error));
    ck_assert_str_eq(is.unit, "inW20C");
    ck_assert_str_eq(is.native_unit, "PSI");
    instant_alter(0x02, 0x00, 14, 7);
    ASSERT_OK(sensorhal_msp_read_sensor(device, P1, &is, &bench.error));
    ck_assert_int_eq(is.accuracy_type, 7);
    instant_alter(0x02, 0x00, 31, 0xAB);
    ASSERT_CONTAINS(details_of(device),
                    "p2.accuracy_data=00 00 00 00 00 00 00 00 00 00 00 00 00 00 00 AB; ");
}

START_TEST(an_absent_second_sensor_is_no_channel)
{
    sensorhal_device *const device = instant_m330("");
    char name[SENSORHAL_NAME_SIZE];
    sensorhal_msp_sensor sensor;

    ck_assert(sensorhal_device_channel_name(device, P1, name));
    ck_assert(!sensorhal_device_channel_name(device, P2, name));
    ck_assert_ptr_null(strstr(details_of(device), "p2."));
    ASSERT_FAILS(sensorhal_msp_read_sensor(device, P2, &sensor, &bench.error),
                 SENSORHAL_E_NOT_FOUND, "absent");
    ASSERT_FAILS(sensorhal_msp_read_sensor(device, BOARD, &sensor, &bench.error),
                 SENSORHAL_E_NOT_FOUND, "channels 1 and 2");
}

START_TEST(a_module_in_its_boot_code_says_so)
{
    sensorhal_device *const device = instant_m330("boot=on,p1=100");
    char text[256];
    sensorhal_identity identity;

    sensorhal_device_get_identity(device, &identity);
    ASSERT_CONTAINS(identity.description, "in its boot code");
    ASSERT_CONTAINS(details_of(device), "running=0 (boot code)");
    ASSERT_OK(sensorhal_device_read_fault(device, text, sizeof text, &bench.error));
    ASSERT_CONTAINS(text, "running its boot code");
    ck_assert_int_eq(read_sample(device, "p1.pressure").quality, SENSORHAL_BAD);
    ck_assert(!sensorhal_device_channel_name(device, P2, text));

    SIM("set msp:0x40 boot off");
    ck_assert_double_eq_tol(value_of(device, "p1.pressure"), 100, 1e-3);
    ck_assert_double_eq(value_of(device, "board.temperature"), 28);
    ASSERT_OK(sensorhal_device_read_fault(device, text, sizeof text, &bench.error));
    ck_assert_str_eq(text, "");
}

START_TEST(a_failed_self_test_is_the_reason_not_to_open)
{
    sensorhal_device *device;

    instant_start("m330:0x40,status=0xf0");
    ASSERT_FAILS(sensorhal_device_open(bench.bus, "msp:0x40", &device, &bench.error),
                 SENSORHAL_E_REFUSED, "self-test");
}

START_TEST(stacks_on_one_line_are_not_mixed_up)
{
    instant_start("m1500:0x28 m1500:0x29,evi=0x41 m330:0x40");
    SIM("freeze all");
    ck_assert_double_eq_tol(value_of(bench_open("msp:0x28.0xf0.0x40"), "p1.pressure"), 806410, 0.2);
    ck_assert_double_eq_tol(value_of(bench_open("msp:0x29.0xf0.0x40"), "p1.pressure"), 826410, 0.2);
    ck_assert_double_eq_tol(value_of(bench_open("msp:0x29.0xf0.0x41"), "loop.current"), 826520,
                            0.2);
    ck_assert_double_eq_tol(value_of(bench_open("msp:0x40"), "p1.pressure"), 6410, 0.2);
}

START_TEST(another_family_is_sent_nothing)
{
    sensorhal_msp_summary summary;

    bench_start("tec:2");

    sensorhal_device *const device = bench_open("mecom:2");
    SIM("forget all");
    ASSERT_FAILS(sensorhal_msp_read_summary(device, &summary, &bench.error),
                 SENSORHAL_E_UNSUPPORTED, "needs a Meriam instrument");
    ASSERT_FAILS(sensorhal_msp_send(device, (uint8_t[3]){0}, NULL, 0, &bench.error),
                 SENSORHAL_E_UNSUPPORTED, "needs a Meriam instrument");
    ck_assert_double_eq(SIM_NUMBER("count all requests"), 0);
}

static void add_found(sensorhal_device *device, uint32_t baud, void *list)
{
    sensorhal_identity identity;

    (void)baud;
    sensorhal_device_get_identity(device, &identity);
    text_append(list, LIST_SIZE, "%s %s; ", identity.address + strlen("msp:"), identity.model);
}

static const struct {
    const char *devices;
    const char *control;
    const char *usual;
    const char *more; /* What only a full search finds, after the others. */
} lines[] = {
    {"m330:0x40 evi:0x41", NULL, "0x40 EPI; 0x41 EVI; ", ""},
    {"m330:0x10 m330:0x70", NULL, "", "0x10 EPI; 0x70 EPI; "},
    {"m1500:0x28,evi=0x41,repository=0x20", NULL,
     "0x28 COMM-SERIAL; 0x28.0xf0.0x40 EPI; 0x28.0xf0.0x41 EVI; 0x28.0xf0.0x20 REPOSITORY; ", ""},
    {"m1500:0x28,epi=0x2a", NULL, "0x28 COMM-SERIAL; 0x28.0xf0.0x2a EPI; ", ""},
    {"m1500:0x28,epi=0x70", NULL, "0x28 COMM-SERIAL; 0x28.0xf0.0x70 EPI; ", ""},
    {"m1500:0x28,evi=0x10", NULL, "0x28 COMM-SERIAL; 0x28.0xf0.0x40 EPI; ", "0x28.0xf0.0x10 EVI; "},
    {"m1500:0x2b m1500:0x2e m1500:0x01 m1500:0xff,epi=0x55", NULL,
     "0x2b COMM-SERIAL; 0x2b.0xf0.0x40 EPI; 0x2e COMM-SERIAL; 0x2e.0xf0.0x40 EPI; ",
     "0x01 COMM-SERIAL; 0x01.0xf0.0x40 EPI; 0xff COMM-SERIAL; 0xff.0xf0.0x55 EPI; "},
    {"m1500:0x28 m1500:0x29 m1500:0x90", "set all extended-only on",
     "0x28.0xf0.0x28 COMM-SERIAL; 0x28.0xf0.0x40 EPI; 0x29.0xf0.0x28 COMM-SERIAL; 0x29.0xf0.0x40 "
     "EPI; ",
     "0x90.0xf0.0x28 COMM-SERIAL; 0x90.0xf0.0x40 EPI; "},
};

START_TEST(a_probe_lists_each_module_once_as_what_it_is)
{
    char found[LIST_SIZE] = "";
    char all[LIST_SIZE];

    instant_start(lines[_i].devices);
    if (lines[_i].control)
        SIM("%s", lines[_i].control);
    ASSERT_OK(sensorhal_bus_probe(bench.bus, 0, add_found, NULL, found, &bench.error));
    ck_assert_str_eq(found, lines[_i].usual);
    *found = '\0';
    text_format(all, sizeof all, "%s%s", lines[_i].usual, lines[_i].more);
    ASSERT_OK(
        sensorhal_bus_probe(bench.bus, SENSORHAL_PROBE_FULL, add_found, NULL, found, &bench.error));
    ck_assert_str_eq(found, all);
    ck_assert_str_eq(SIM("changes all"), "");
}

START_TEST(the_usual_probe_sends_few_requests)
{
    char found[LIST_SIZE] = "";
    sensorhal_bus_counters counters;

    instant_start("m1500:0x28");
    ASSERT_OK(sensorhal_bus_probe(bench.bus, 0, add_found, NULL, found, &bench.error));
    sensorhal_bus_get_counters(bench.bus, &counters);
    ck_assert_uint_le(counters.timeouts, 10);
    ck_assert_str_eq(sensorhal_device_name(bench_open(NULL)), "msp:0x28.0xf0.0x40");
}

void add_tests(TCase *tests)
{
    bench_use(tests);
    tcase_add_test(tests, a_module_in_a_stack_tells_of_itself);
    tcase_add_test(tests, a_sensor_is_described);
    tcase_add_test(tests, an_absent_second_sensor_is_no_channel);
    tcase_add_test(tests, a_module_in_its_boot_code_says_so);
    tcase_add_test(tests, a_failed_self_test_is_the_reason_not_to_open);
    tcase_add_test(tests, stacks_on_one_line_are_not_mixed_up);
    tcase_add_test(tests, another_family_is_sent_nothing);
    ADD_TABLE_TEST(tests, a_probe_lists_each_module_once_as_what_it_is, lines);
    tcase_add_test(tests, the_usual_probe_sends_few_requests);
}
