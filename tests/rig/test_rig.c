/* What a valid rig file turns into, however it is written. */
#include "lib/base/text.h"
#include "tests/rig/rig_text.h"

static sensorhal_point_info info_of(const sensorhal_rig *rig, const char *name)
{
    sensorhal_error error = {0};
    sensorhal_point_info info;
    sensorhal_device *device;
    sensorhal_point point;

    if (sensorhal_rig_find_point(rig, name, &device, &point, &error) != SENSORHAL_OK)
        ck_abort_msg("%s", error.message);
    ck_assert(sensorhal_device_point_info(device, point, &info));
    return info;
}

static bool has_flag(const sensorhal_rig *rig, const char *name, uint32_t flag)
{
    return info_of(rig, name).flags & flag;
}

static const char *const spellings[] = {
    RACK "baud = 115200\n" OVEN "unit = 7\nmodel = TEC-1091\npoll = 100ms\npoints = tec1.*\n"
         "writable = tec1.target, stop\ntec1.target.unit = °F\ntec1.target.min = 50\n"
         "tec1.target.max = 140\n",

    /* Backwards, with a list on two lines and limits in other units. */
    "[device oven]\ntec1.target.max = 60 °C\ntec1.target.min = 283.15K\ntec1.target.unit = F\n"
    "writable = stop\npoints = tec1.*\nwritable = tec1.target\npoll = 0.1s\nmodel = TEC-1091\n"
    "unit = 7\naddress = mecom:2\nbus = rack\n[bus rack]\nport = /nonexistent/tty@115200",

    /* From Windows: Latin-1, CR LF, capitals, indentation, comments and quotes. */
    "# Pr\xFC"
    "fstand\r\n  [ BUS \"rack\" ] ; [1]\r\n\tPort\t=\t\"/nonexistent/tty\"\t# left\r\n"
    "    Baud: 115200\r\n[Device oven]#2\r\n  BUS = Rack\r\n    Address = 'MECOM:2'\r\n"
    "Unit\xA0=\xA0"
    "007\r\nmodel = \x93tec-1091\x94\r\npoll=100 MS\r\npoints = \"TEC1.*\"\r\n"
    "writable = \"Tec1.Target\", \"STOP\",\r\nTEC1.Target.Unit = \xB0"
    "F\r\ntec1.target.min = +5e1 ; cold\r\ntec1.target.max = 140.0\r\n",
};

START_TEST(every_spelling_gives_the_same_rig)
{
    sensorhal_rig *const rig = rig_of(spellings[_i]);
    sensorhal_device *const oven = sensorhal_rig_device(rig, 0);
    const sensorhal_point_info target = info_of(rig, "oven.tec1.target");

    ck_assert_uint_eq(sensorhal_rig_bus_count(rig), 1);
    ck_assert_uint_eq(sensorhal_rig_device_count(rig), 1);
    ck_assert_ptr_null(sensorhal_rig_device(rig, 1));
    ck_assert_ptr_eq(sensorhal_device_bus(oven), sensorhal_rig_bus(rig, 0));
    ck_assert_uint_eq(sensorhal_bus_baud(sensorhal_rig_bus(rig, 0)), 115200);
    ck_assert_int_eq(sensorhal_device_modbus_unit(oven), 7);
    ck_assert_uint_eq(sensorhal_device_poll_ms(oven), 100);
    ck_assert_str_eq(target.unit, "°F");
    ck_assert_double_eq_tol(target.minimum, 50, 1e-9);
    ck_assert_double_eq_tol(target.maximum, 140, 1e-9);
    ck_assert(has_flag(rig, "oven.tec1.target", SENSORHAL_POINT_WRITABLE));
    ck_assert(!has_flag(rig, "oven.tec1.enable", SENSORHAL_POINT_WRITABLE));
    ck_assert(has_flag(rig, "oven.tec1.current", SENSORHAL_POINT_POLLED));
    ck_assert(!has_flag(rig, "oven.board.supply", SENSORHAL_POINT_POLLED));
    ck_assert(sensorhal_device_action_writable(oven, 0, SENSORHAL_STOP));
    ck_assert(!sensorhal_device_action_writable(oven, 0, SENSORHAL_RESET));
    sensorhal_rig_close(rig);
}
END_TEST

static const char *const read_only[] = {
    RACK OVEN "model = TEC-1091\n",
    RACK OVEN "model = TEC-1091\npoints = All\n",
    RACK OVEN "model = TEC-1091\nwritable =\n",
    RACK OVEN "model = TEC-1091\nwritable = none\n",
    RACK OVEN "model = TEC-1091\nwritable = # tec1.target\n",
};

START_TEST(by_default_all_is_polled_and_nothing_writable)
{
    sensorhal_rig *const rig = rig_of(read_only[_i]);

    ck_assert_uint_eq(sensorhal_device_poll_ms(sensorhal_rig_device(rig, 0)), 250);
    ck_assert_int_eq(sensorhal_device_modbus_unit(sensorhal_rig_device(rig, 0)), 0);
    ck_assert(has_flag(rig, "oven.board.supply", SENSORHAL_POINT_POLLED));
    ck_assert(!has_flag(rig, "oven.tec1.target", SENSORHAL_POINT_WRITABLE));
    sensorhal_rig_close(rig);
}
END_TEST

START_TEST(a_long_line_is_read_to_its_end)
{
    char text[8192] = RACK OVEN "model = TEC-1091\nwritable = ";

    for (int i = 0; i < 100; i++)
        text_append(text, sizeof text, "tec1.target, ");
    text_append(text, sizeof text, "tec1.enable\ntec1.target.max = %0300d ; %5000s", 60, "x");

    sensorhal_rig *const rig = rig_of(text);
    ck_assert(has_flag(rig, "oven.tec1.enable", SENSORHAL_POINT_WRITABLE));
    ck_assert_double_eq(info_of(rig, "oven.tec1.target").maximum, 60);
    sensorhal_rig_close(rig);
}
END_TEST

START_TEST(a_user_point_may_be_used_above_its_line)
{
    sensorhal_rig *const rig =
        rig_of(RACK OVEN "model = TEC-1091\nwritable = user.window\nuser.window.max = 1500ms\n"
                         "user.window = Setpoint 3 param 4041:1 unit s\n"
                         "user.raw = measurement 3 param 1040\n");
    const sensorhal_point_info window = info_of(rig, "oven.user.window");

    ck_assert_int_eq(window.point, SENSORHAL_SETPOINT(9, 3));
    ck_assert_str_eq(window.unit, "s");
    ck_assert_double_eq(window.maximum, 1.5);
    ck_assert(window.flags & SENSORHAL_POINT_WRITABLE);
    ck_assert_int_eq(info_of(rig, "oven.user.raw").point, SENSORHAL_MEASUREMENT(9, 3));
    sensorhal_rig_close(rig);
}
END_TEST

START_TEST(a_peak_follows_its_reading_unless_it_has_its_own_unit)
{
    sensorhal_rig *const rig =
        rig_of(RACK "[device inlet]\nbus = rack\naddress = msp:0x40\nmodel = M1500\n"
                    "p1.min.unit = bar\np1.pressure.unit = PSI\n");

    ck_assert_str_eq(info_of(rig, "inlet.p1.min").unit, "bar");
    ck_assert_str_eq(info_of(rig, "inlet.p1.max").unit, "psi");
    sensorhal_rig_close(rig);
}
END_TEST

START_TEST(a_user_point_is_no_peak)
{
    sensorhal_rig *const rig =
        rig_of(RACK OVEN "model = TEC-1091\nuser.a = measurement 0 param 1000 unit °C\n"
                         "user.max = measurement 1 param 1001 unit °C\nuser.a.unit = K\n");

    ck_assert_str_eq(info_of(rig, "oven.user.max").unit, "°C");
    sensorhal_rig_close(rig);
}
END_TEST

static double poll_time_s(const sensorhal_rig *rig)
{
    double poll_s;
    double readback_s;

    ck_assert(sensorhal_device_line_time(sensorhal_rig_device(rig, 0), &poll_s, &readback_s));
    return poll_s;
}

#define FAST RACK "fast_baud = 1000000\n" OVEN "model = TEC-1091\n"

START_TEST(a_mixed_line_keeps_its_base_rate_and_says_so)
{
    sensorhal_rig *const plain = rig_of(RACK OVEN "model = TEC-1091\n");
    sensorhal_rig *const fast = rig_of(FAST);
    sensorhal_rig *const mixed = rig_of(FAST "[device a]\nbus = rack\naddress = msp:0x40\n"
                                             "[device b]\nbus = rack\naddress = msp:0x41\n");

    ck_assert_ptr_null(sensorhal_rig_warning(fast, 0));
    ck_assert_double_lt(poll_time_s(fast), poll_time_s(plain));
    ck_assert_double_eq(poll_time_s(mixed), poll_time_s(plain));
    ASSERT_CONTAINS(sensorhal_rig_warning(mixed, 0), "rig.ini:3: fast_baud: has no effect");
    ck_assert_ptr_null(sensorhal_rig_warning(mixed, 1));
    sensorhal_rig_close(plain);
    sensorhal_rig_close(fast);
    sensorhal_rig_close(mixed);
}
END_TEST

static const char *const names[] = {
    "<b>x",
    "Left oven #2 ; a",
    "Öfen [3]",
    "=1+1",
    "a name of sixty-three bytes, which is more than inih would keep",
};

START_TEST(a_name_is_kept_as_typed)
{
    sensorhal_device *device;
    char text[256];

    text_format(text, sizeof text, RACK "[device %s]\nbus = rack\naddress = mecom:2\n", names[_i]);

    sensorhal_rig *const rig = rig_of(text);
    ck_assert_int_eq(sensorhal_rig_find_device(rig, names[_i], &device, NULL), SENSORHAL_OK);
    ck_assert_str_eq(sensorhal_device_name(device), names[_i]);
    sensorhal_rig_close(rig);
}
END_TEST

static const struct {
    const char *name;
    sensorhal_status status;
    const char *cause;
} lookups[] = {
    {"OVEN.tec1.target", SENSORHAL_OK, ""},
    {"ovne.tec1.target", SENSORHAL_E_NOT_FOUND, "did you mean \"oven\"?"},
    {"tec1.target", SENSORHAL_E_NOT_FOUND, "has no device \"tec1\"; use oven or stranger"},
    {"oven", SENSORHAL_E_NOT_FOUND, "DEVICE.CHANNEL.POINT"},
    {"oven.tec1.traget", SENSORHAL_E_NOT_FOUND, "tec1.target"},
    {"stranger.tec1.target", SENSORHAL_E_PORT, "/nonexistent/tty"},
};

START_TEST(only_a_device_without_a_model_is_asked_for_its_points)
{
    sensorhal_rig *const rig =
        rig_of(RACK OVEN "model = TEC-1091\n[device stranger]\nbus = rack\naddress = mecom:3\n");
    sensorhal_error error = {0};
    sensorhal_device *device;
    sensorhal_point point;

    ck_assert_int_eq(sensorhal_rig_find_point(rig, lookups[_i].name, &device, &point, &error),
                     lookups[_i].status);
    ASSERT_CONTAINS(error.message, lookups[_i].cause);
    sensorhal_rig_close(rig);
}
END_TEST

START_TEST(two_buses_may_have_the_same_address)
{
    sensorhal_rig *const rig = rig_of(RACK OVEN "[device b]\nbus = two\naddress = mecom:2\n"
                                                "[bus two]\nport = /nonexistent/other\n");

    ck_assert_str_eq(sensorhal_bus_name(sensorhal_device_bus(sensorhal_rig_device(rig, 1))), "two");
    sensorhal_rig_close(rig);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, every_spelling_gives_the_same_rig, spellings);
    ADD_TABLE_TEST(tests, by_default_all_is_polled_and_nothing_writable, read_only);
    tcase_add_test(tests, a_long_line_is_read_to_its_end);
    tcase_add_test(tests, a_user_point_may_be_used_above_its_line);
    tcase_add_test(tests, a_peak_follows_its_reading_unless_it_has_its_own_unit);
    tcase_add_test(tests, a_user_point_is_no_peak);
    tcase_add_test(tests, a_mixed_line_keeps_its_base_rate_and_says_so);
    ADD_TABLE_TEST(tests, a_name_is_kept_as_typed, names);
    ADD_TABLE_TEST(tests, only_a_device_without_a_model_is_asked_for_its_points, lookups);
    tcase_add_test(tests, two_buses_may_have_the_same_address);
}
