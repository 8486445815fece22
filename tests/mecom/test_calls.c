/* What only a program sees of sensorhal/mecom.h, and what happens in the middle of a long call. */
#include "lib/base/clock.h"
#include "tests/support/bench.h"

#include <math.h>
#include <sensorhal/mecom.h>

static sensorhal_device *device;

static void open_simulated(const char *words)
{
    bench_start(words);
    device = bench_open("mecom:2");
}

static void compare_row(const sensorhal_mecom_parameter *row, void *count)
{
    sensorhal_mecom_parameter told;

    ASSERT_OK(sensorhal_mecom_describe(device, row->name, &told, &bench.error));
    /* A real 4.10 calls three readings writable. */
    if (row->id >= 6053 && row->id <= 6055)
        told.flags &= ~(uint32_t)SENSORHAL_MECOM_WRITABLE;
    ck_assert_msg(told.id == row->id && told.type == row->type && told.flags == row->flags,
                  "%s differs", row->name);
    ++*(int *)count;
}

static const char *const models[] = {"tec:2,firmware=6.01", "tec-old:2", "tec-new:2",
                                     "ldd-tec:2",           "ldd-new:2", "rmm:2"};

/* The simulator's tables were written apart from the library's. */
START_TEST(every_row_agrees_with_the_simulator)
{
    int count = 0;

    open_simulated(models[_i]);
    ASSERT_OK(sensorhal_mecom_list(device, compare_row, &count, &bench.error));
    ck_assert_int_ge(count, 9);
}
END_TEST

START_TEST(each_call_takes_its_own_shape)
{
    const double samples[] = {0.25, 0, 1.5};
    double values[3] = {0};
    size_t count;

    open_simulated("ldd:2,1100=nan");
    ASSERT_OK(sensorhal_mecom_set_array(device, "waveform", samples, 3, &bench.error));
    ASSERT_FAILS(sensorhal_mecom_get_array(device, "waveform", values, 2, &count, &bench.error),
                 SENSORHAL_E_RANGE, "3 elements");
    ASSERT_OK(sensorhal_mecom_get_array(device, "waveform", values, count, &count, &bench.error));
    ck_assert(values[0] == 0.25 && values[1] == 0 && values[2] == 1.5);
    ASSERT_FAILS(sensorhal_mecom_set(device, "waveform", 1, &bench.error), SENSORHAL_E_INVALID,
                 "an array");
    ASSERT_FAILS(sensorhal_mecom_get(device, "error_text", values, &bench.error),
                 SENSORHAL_E_INVALID, "a text");
    ck_assert(isnan(values[0]));
    ASSERT_FAILS(sensorhal_mecom_get(device, "laser_current", values, &bench.error),
                 SENSORHAL_E_QUALITY, "no usable value");
    ck_assert_int_eq(sensorhal_mecom_set(device, "kp", NAN, NULL), SENSORHAL_E_RANGE);
    ck_assert_str_eq(SIM("changes all"), "mecom:2 VB 3200:1");
}
END_TEST

START_TEST(text_is_never_cut)
{
    char text[6];
    size_t length;

    open_simulated("tec:2,3000=-12.5,3010=1234.5");
    ASSERT_OK(sensorhal_mecom_get_text(device, "3000", text, sizeof text, NULL, &bench.error));
    ck_assert_str_eq(text, "-12.5");
    ASSERT_FAILS(sensorhal_mecom_get_text(device, "kp", text, sizeof text, &length, &bench.error),
                 SENSORHAL_E_RANGE, "7 bytes");
    ck_assert(length == 6 && text[0] == '\0');
}
END_TEST

START_TEST(a_write_by_id_shows_in_the_points_samples)
{
    open_simulated("tec:2");
    ck_assert(value_of(device, "tec2.target") == 25);
    ASSERT_OK(sensorhal_mecom_set(device, "3000:2", 31, &bench.error));
    ck_assert(latest_sample(device, "tec2.target").value == 31);
}
END_TEST

static const char *const awakenings[] = {"2010:2 1", "1020:2 0.5", "2040 3"};

START_TEST(a_hidden_channel_that_comes_into_use_appears)
{
    const int64_t end_ns = now_ns() + SECONDS(20);

    open_simulated("tec-new:2");
    ck_assert_uint_eq(sensorhal_device_list_points(device, "tec2.*", NULL, 0), 0);
    SIM("set mecom:2 %s", awakenings[_i]);
    while (sensorhal_device_list_points(device, "tec2.*", NULL, 0) == 0 && now_ns() < end_ns)
        ck_assert(value_of(device, "tec1.target") == 25);
    ck_assert(value_of(device, "tec2.target") == 25);
    ck_assert_uint_eq(sensorhal_device_list_points(device, "tec3.*", NULL, 0), 0);
}
END_TEST

static const char *const faults[] = {"short", "long"};

START_TEST(a_page_of_the_wrong_length_is_no_value)
{
    char text[64];

    open_simulated("tec:2");
    SIM("fault %s on=?VB", faults[_i]);
    ASSERT_FAILS(sensorhal_mecom_get_text(device, "1065", text, sizeof text, NULL, &bench.error),
                 SENSORHAL_E_PROTOCOL, "?VB");
}
END_TEST

static const struct interference {
    const char *command; /* For the simulator. NULL is a stop. */
    sensorhal_status status;
    const char *words;
} interferences[] = {
    {NULL, SENSORHAL_E_CANCELLED, "a stop came first; 1 of 2"},
    {"reboot mecom:2", SENSORHAL_E_REFUSED, "kp:1 does not read back"},
    {"replace mecom:2 tec:2,serial=5", SENSORHAL_E_MISMATCH, "serial 5 has taken the place"},
};

static void interfere_half_way(const char *step, double done, void *user)
{
    const struct interference *const interference = user;

    if (strcmp(step, "Writing the settings") != 0 || done != 0.5)
        return;
    if (interference->command)
        SIM("%s", interference->command);
    else
        ck_assert_int_eq(sensorhal_device_act(device, 0, SENSORHAL_STOP, NULL), SENSORHAL_OK);
}

START_TEST(a_restore_notices_what_happens_meanwhile)
{
    struct interference interference = interferences[_i];
    sensorhal_mecom_backup *backup;

    open_simulated("tec:2,channels=1");
    ASSERT_OK(sensorhal_mecom_set(device, "kp", 1, &bench.error));
    ASSERT_OK(sensorhal_mecom_set(device, "ti", 2, &bench.error));
    ASSERT_OK(sensorhal_mecom_backup_take(device, NULL, NULL, &backup, &bench.error));
    SIM("reboot mecom:2");
    ASSERT_FAILS(sensorhal_mecom_restore(device, backup, SENSORHAL_MECOM_RESTORE_SAVE,
                                         interfere_half_way, &interference, &bench.error),
                 interference.status, interference.words);
    ck_assert(SIM_NUMBER("count mecom:2 SP") == 0);
    sensorhal_mecom_backup_close(backup);
}
END_TEST

START_TEST(a_tuning_result_is_applied_whole_or_not_at_all)
{
    const sensorhal_mecom_tuning tuning = {.kp = 5, .ti = 50, .td = 500};

    open_simulated("tec:2");
    ASSERT_OK(sensorhal_device_set_limits(device, "tec1.td", 0, 100, &bench.error));
    ASSERT_FAILS(
        sensorhal_mecom_apply_tuning(device, 1, &tuning, SENSORHAL_MECOM_APPLY_PID, &bench.error),
        SENSORHAL_E_RANGE, "tec1.td");
    ck_assert_str_eq(SIM("changes all"), "");
}
END_TEST

START_TEST(a_flag_that_means_nothing_is_refused)
{
    const sensorhal_mecom_tuning tuning = {.kp = 5, .ti = 50};
    sensorhal_mecom_backup *backup;

    open_simulated("tec:2,channels=1");
    ASSERT_OK(sensorhal_mecom_backup_take(device, NULL, NULL, &backup, &bench.error));
    ASSERT_FAILS(sensorhal_mecom_restore(device, backup, 17, NULL, NULL, &bench.error),
                 SENSORHAL_E_INVALID, "no flag 0x10");
    sensorhal_mecom_backup_close(backup);
    for (uint32_t flags = 0; flags <= 9; flags += 9)
        ASSERT_FAILS(sensorhal_mecom_apply_tuning(device, 1, &tuning, flags, &bench.error),
                     SENSORHAL_E_INVALID, "name no parts");
    ck_assert_str_eq(SIM("changes all"), "");
}
END_TEST

static void check_progress(const char *step, double done, void *user)
{
    double *const latest = user;

    ck_assert_msg(done >= *latest && done <= 1, "%s: %g after %g", step, done, *latest);
    *latest = done;
}

START_TEST(a_backup_keeps_count_when_metadata_is_refused_half_way)
{
    sensorhal_mecom_backup *backup;
    double latest = 0;

    open_simulated("tec:2");
    SIM("fault refuse on=?VM skip=50 count=1 code=3");
    ASSERT_OK(sensorhal_mecom_backup_take(device, check_progress, &latest, &backup, &bench.error));
    ck_assert_double_gt(latest, 0.9);
    sensorhal_mecom_backup_close(backup);
}
END_TEST

void add_tests(TCase *tests)
{
    bench_use(tests);
    ADD_TABLE_TEST(tests, every_row_agrees_with_the_simulator, models);
    tcase_add_test(tests, each_call_takes_its_own_shape);
    tcase_add_test(tests, a_backup_keeps_count_when_metadata_is_refused_half_way);
    tcase_add_test(tests, text_is_never_cut);
    tcase_add_test(tests, a_flag_that_means_nothing_is_refused);
    tcase_add_test(tests, a_write_by_id_shows_in_the_points_samples);
    ADD_TABLE_TEST(tests, a_page_of_the_wrong_length_is_no_value, faults);
    ADD_TABLE_TEST(tests, a_restore_notices_what_happens_meanwhile, interferences);
    tcase_add_test(tests, a_tuning_result_is_applied_whole_or_not_at_all);
    ADD_TABLE_TEST(tests, a_hidden_channel_that_comes_into_use_appears, awakenings);
}
