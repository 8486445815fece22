/* Two devices at one address, and what only looks like that. */
#include "tests/support/bench.h"

#include <sensorhal/mecom.h>

static sensorhal_device *device;

static sensorhal_status set(const char *name, double value)
{
    return sensorhal_device_set(device, name, value, &bench.error);
}

static sensorhal_status get(const char *name)
{
    return sensorhal_device_get(device, name, &(double){0}, &bench.error);
}

/* Either one may be the first to answer. */
static const char *const pins[] = {"111", "222"};

static void start_twins(const char *pinned)
{
    bench_start("tec:2,serial=111,2010:1=1 tec:2,serial=222,2010:1=1,delay=20ms");
    device = bench_create(
        (struct device_setup){.address = "mecom:2", .model = "TEC-1122", .serial = pinned});
}

START_TEST(the_very_first_write_is_refused)
{
    start_twins(pins[_i]);
    ASSERT_FAILS(set("tec1.target", 30), SENSORHAL_E_MISMATCH, "two devices answer");
    ASSERT_FAILS(sensorhal_device_act(device, 0, SENSORHAL_SAVE, &bench.error),
                 SENSORHAL_E_MISMATCH, "mecom address --serial");
    ASSERT_FAILS(sensorhal_mecom_set_text(device, "kp", "5", &bench.error), SENSORHAL_E_MISMATCH,
                 "two devices answer");
    ck_assert_str_eq(SIM("changes all"), "");
}

START_TEST(noise_has_the_next_write_listen_for_one_that_has_joined)
{
    bench_start("tec:2,serial=111");
    device = bench_open("mecom:2");
    ASSERT_OK(set("tec1.target", 26));
    SIM("fault noise count=1");
    ASSERT_OK(get("tec1.temperature"));
    SIM("add tec:2,serial=222,delay=50ms");
    ASSERT_FAILS(set("tec1.target", 30), SENSORHAL_E_MISMATCH, "two devices answer");
    ck_assert_ptr_null(strstr(SIM("changes all"), "=30"));
}

START_TEST(readings_are_not_trusted)
{
    start_twins("111");
    AWAIT(get("tec1.temperature") == SENSORHAL_E_MISMATCH);
    ck_assert_int_eq(link_of(device), SENSORHAL_LINK_MISMATCH);
    ck_assert_ptr_nonnull(strstr(health_of(device).reason, "two devices answer"));
    ck_assert_int_eq(latest_sample(device, "tec1.temperature").quality, SENSORHAL_OFFLINE);
}

START_TEST(an_off_still_goes_out)
{
    start_twins(pins[_i]);
    ASSERT_FAILS(set("tec1.enable", 0), SENSORHAL_E_UNCONFIRMED, "two devices answer");
    ck_assert_str_eq(SIM("get mecom:2 2010:1"), "0; 0");
}

START_TEST(a_stop_still_goes_out)
{
    start_twins(pins[_i]);
    ASSERT_FAILS(sensorhal_device_act(device, 0, SENSORHAL_STOP, &bench.error),
                 SENSORHAL_E_UNCONFIRMED, "two devices answer");
    ck_assert_str_eq(SIM("get mecom:2 104"), "3; 3");
}

START_TEST(the_off_of_a_laser_drivers_tec_does_not_reach_a_controller)
{
    bench_start("ldd-tec:2 tec:2,delay=20ms");
    device = bench_create((struct device_setup){.address = "mecom:2", .model = "LDD-1321"});
    ASSERT_FAILS(set("tec1.enable", 0), SENSORHAL_E_MISMATCH, "fixed current");
    ck_assert_str_eq(SIM("changes all"), "");
}

START_TEST(moving_one_by_its_serial_number_cures_it)
{
    sensorhal_device *moved;

    start_twins("111");
    ASSERT_FAILS(set("tec1.target", 30), SENSORHAL_E_MISMATCH, "two devices answer");
    sensorhal_bus_set_timeout(bench.bus, 500);
    ASSERT_OK(sensorhal_mecom_assign_address(bench.bus, 1122, 222, 7, &moved, &bench.error));
    sensorhal_device_close(moved);
    AWAIT(set("tec1.target", 30) == SENSORHAL_OK);
    ck_assert_double_eq(SIM_NUMBER("get mecom:2 3000:1"), 30);
    ck_assert_double_eq(SIM_NUMBER("get mecom:7 3000:1"), 25);
}

START_TEST(a_slow_twins_last_answer_does_not_make_the_new_address_look_taken)
{
    sensorhal_device *moved;

    bench_start("tec:2,serial=111 tec:2,serial=222,delay=300ms");
    sensorhal_bus_set_timeout(bench.bus, 1000);
    device = bench_create((struct device_setup){.address = "mecom:2", .model = "TEC-1122"});
    (void)get("tec1.temperature"); /* On a slow machine this already notices the twin. */
    ASSERT_OK(sensorhal_mecom_assign_address(bench.bus, 1122, 111, 7, &moved, &bench.error));
    sensorhal_device_close(moved);
    ck_assert_double_eq(SIM_NUMBER("get mecom:7 102"), 111);
}

START_TEST(two_pressure_modules_are_noticed_too)
{
    bench_start("m330:0x40,serial=111 m330:0x40,serial=222,delay=20ms");
    device = bench_create((struct device_setup){.address = "msp:0x40", .model = "M330"});
    AWAIT(get("p1.pressure") == SENSORHAL_E_MISMATCH &&
          strstr(bench.error.message, "two devices answer"));
    ck_assert_int_ne(sensorhal_device_act(device, 1, SENSORHAL_RESET_PEAKS, &bench.error),
                     SENSORHAL_OK);
    ck_assert_str_eq(SIM("changes all"), "");
}

/* The temperature is on the move, so the answer to a retry differs from the late one. */
static const char *const lookalikes[] = {
    "echo on",
    "fault duplicate",
    "fault duplicate delay=10ms",
    "fault late rate=0.3 delay=50ms",
    "fault damage rate=0.2",
};

START_TEST(one_device_is_not_taken_for_two)
{
    bench_start("tec:2,2010:1=1");
    device = bench_open("mecom:2");
    sensorhal_bus_set_timeout(bench.bus, 30);
    SIM("%s", lookalikes[_i]);
    for (int good = 0; good < 40;) {
        const sensorhal_status status = get("tec1.temperature");

        ck_assert_msg(status != SENSORHAL_E_MISMATCH, "%s", bench.error.message);
        good += status == SENSORHAL_OK;
    }
}

/* The other program goes with a request under way, under a number that we have used too. */
START_TEST(a_late_answer_to_the_ports_last_holder_is_no_second_device)
{
    sensorhal_bus *other_bus;
    sensorhal_device *other;

    bench_start("tec:2 ldd:3");
    device = bench_open("mecom:2");
    sensorhal_bus_disconnect(bench.bus);

    ASSERT_OK(sensorhal_bus_open(sim_line_port(bench.line), &other_bus, &bench.error));
    other_bus->request_number = (uint16_t)(bench.bus->request_number - 1);
    sensorhal_bus_set_timeout(other_bus, 1);
    SIM("fault late mecom:3 count=1 delay=500ms");
    if (sensorhal_device_open(other_bus, "mecom:3", &other, NULL) == SENSORHAL_OK)
        sensorhal_device_close(other); /* This process has been held up for that long. */
    sensorhal_bus_close(other_bus);

    ASSERT_OK(get("tec1.temperature"));
}

void add_tests(TCase *tests)
{
    bench_use(tests);
    ADD_TABLE_TEST(tests, the_very_first_write_is_refused, pins);
    tcase_add_test(tests, noise_has_the_next_write_listen_for_one_that_has_joined);
    tcase_add_test(tests, readings_are_not_trusted);
    ADD_TABLE_TEST(tests, an_off_still_goes_out, pins);
    ADD_TABLE_TEST(tests, a_stop_still_goes_out, pins);
    tcase_add_test(tests, the_off_of_a_laser_drivers_tec_does_not_reach_a_controller);
    tcase_add_test(tests, moving_one_by_its_serial_number_cures_it);
    tcase_add_test(tests, a_slow_twins_last_answer_does_not_make_the_new_address_look_taken);
    tcase_add_test(tests, two_pressure_modules_are_noticed_too);
    ADD_TABLE_TEST(tests, one_device_is_not_taken_for_two, lookalikes);
    tcase_add_test(tests, a_late_answer_to_the_ports_last_holder_is_no_second_device);
}
