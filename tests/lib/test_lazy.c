/* A device that is opened lazily. */
#include "tests/support/bench.h"

static sensorhal_device *declare_lazy(const char *address)
{
    sensorhal_device *const device = bench_create((struct device_setup){.address = address});

    sensorhal_device_set_lazy(device, true);
    return device;
}

static bool lists(sensorhal_device *device, const char *name)
{
    return sensorhal_device_list_points(device, name, NULL, 0) > 0;
}

START_TEST(what_it_lacks_is_learnt_when_it_is_wanted)
{
    double value;

    bench_start("tec:2,without=1001,1000:1=21.5");

    sensorhal_device *const device = declare_lazy("mecom:2");
    ck_assert_double_eq(value_of(device, "tec1.temperature"), 21.5);
    ck_assert(lists(device, "tec1.sink_temperature"));
    ASSERT_FAILS(sensorhal_device_get(device, "tec1.sink_temperature", &value, &bench.error),
                 SENSORHAL_E_NOT_FOUND, "has no point");
    ck_assert(!lists(device, "tec1.sink_temperature"));
}

START_TEST(it_ends_up_with_the_points_of_an_opened_device)
{
    static const char *const lines[] = {"tec:2", "tec-old:2", "tec-new:2", "ldd:2", "ldd-new:2"};
    sensorhal_point expected[SENSORHAL_POINTS] = {0};
    sensorhal_point points[SENSORHAL_POINTS] = {0};

    bench_start(lines[_i]);
    sensorhal_device_list_points(bench_open("mecom:2"), NULL, expected, SENSORHAL_POINTS);

    sensorhal_device *const device = declare_lazy("mecom:2");
    value_of(device, "board.temperature");
    sensorhal_device_set_lazy(device, false);
    ASSERT_OK(sensorhal_device_connect(device, &bench.error));
    sensorhal_device_list_points(device, NULL, points, SENSORHAL_POINTS);
    ck_assert_mem_eq(points, expected, sizeof points);
}

START_TEST(an_opened_device_presumes_nothing_again)
{
    bench_start("tec-new:2");

    sensorhal_device *const device = bench_open("mecom:2");
    sensorhal_device_set_lazy(device, true);
    SIM("reboot mecom:2");
    value_of(device, "tec1.temperature");
    ck_assert(!lists(device, "tec2.*"));
}

START_TEST(a_swap_is_noticed_before_the_first_write)
{
    bench_start("tec:2");

    sensorhal_device *const device = declare_lazy("mecom:2");
    ASSERT_OK(sensorhal_device_connect(device, &bench.error));
    SIM("replace mecom:2 ldd-tec:2");
    ASSERT_FAILS(sensorhal_device_set(device, "tec1.target", 30, &bench.error),
                 SENSORHAL_E_MISMATCH, "another model");
    ck_assert_str_eq(SIM("changes all"), "");
}

START_TEST(a_stop_covers_channels_that_nobody_has_asked_for)
{
    bench_start("tec-new:2,without=ES,2010:3=1");

    sensorhal_device *const device = declare_lazy("mecom:2");
    value_of(device, "tec1.temperature");
    ASSERT_OK(sensorhal_device_act(device, 0, SENSORHAL_STOP, &bench.error));
    ck_assert_double_eq(SIM_NUMBER("get mecom:2 2010:3"), 0);
}

START_TEST(a_second_sensor_that_is_not_fitted_is_absent)
{
    bench_start("m330:0x40,p1=50");

    sensorhal_device *const device = declare_lazy("msp:0x40");
    ck_assert_double_eq_tol(value_of(device, "p1.pressure"), 50, 0.01);
    ck_assert_int_eq(read_sample(device, "p2.pressure").quality, SENSORHAL_ABSENT);
    ck_assert(!lists(device, "p2.*"));
}

void add_tests(TCase *tests)
{
    bench_use(tests);
    tcase_add_test(tests, what_it_lacks_is_learnt_when_it_is_wanted);
    tcase_add_loop_test(tests, it_ends_up_with_the_points_of_an_opened_device, 0, 5);
    tcase_add_test(tests, an_opened_device_presumes_nothing_again);
    tcase_add_test(tests, a_swap_is_noticed_before_the_first_write);
    tcase_add_test(tests, a_stop_covers_channels_that_nobody_has_asked_for);
    tcase_add_test(tests, a_second_sensor_that_is_not_fitted_is_absent);
}
