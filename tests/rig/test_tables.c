/* [table] sections: what they mean, and what is refused. */
#include "tests/rig/rig_text.h"

#include <math.h>
#include <stdlib.h>

/* What follows starts on line 11. */
#define TABLE                                                                   \
    RACK OVEN "model = TEC-1091\ntec1.target.min = -10\ntec1.target.max = 60\n" \
              "[table plc]\nunit = 100\n"
#define NO_MODEL RACK OVEN "points = tec1.temperature\n[table plc]\nunit = 1\n"

static const struct mistake {
    const char *text;
    unsigned line;
    const char *cause;
} mistakes[] = {
    {RACK OVEN "[table]\n", 6, "needs a name"},
    {RACK OVEN "[table plc]\n0 = oven.link\n", 6, "has no unit"},
    {RACK OVEN "[table plc]\nunit = 248\n", 7, "from 0 to 247, or 255"},
    {RACK OVEN "unit = 3\n[table plc]\nunit = 3\n", 8, "[device oven] already has unit 3"},
    {RACK OVEN "unit = 0\n[table plc]\nunit = 255\n", 8, "give up one of the two"},
    {TABLE "0 = oven.link\n[table hmi]\nunit = 100\n", 13, "[table plc] already has unit 100"},
    {TABLE, 9, "has no entries"},
    {TABLE "65536 = oven.link\n", 11, "an address from 0 to 65535"},
    {TABLE "-1 = oven.link\n", 11, "an address from 0 to 65535"},
    {TABLE "65535 = oven.tec1.target\n", 11, "takes two registers"},
    {TABLE "0 = oven.tec1.target\n1 = oven.link\n", 12, "overlaps oven.tec1.target on line 11"},
    {TABLE "1 = oven.link\n0 = oven.tec1.target\n", 11, "overlaps oven.tec1.target on line 12"},
    {TABLE "7 = oven.link\n007 = oven.link\n", 12, "overlaps oven.link on line 11"},
    {TABLE "0 =\n", 11, "is no tag"},
    {TABLE "0 = ovn.tec1.target\n", 11, "did you mean \"oven\""},
    {TABLE "0 = oven.tec1.targt\n", 11, "tec1.target"},
    {TABLE "0 = oven.tec2.target\n", 11, "the TEC-1091 has no point"},
    {TABLE "0 = oven.tec1\n", 11, "is no tag of [device oven]"},
    {TABLE "0 = oven.*.action\n", 11, "is no tag of [device oven]"},
    {TABLE "0 = oven.tec1.action\n", 11, "tec1 has no actions"},
    {TABLE "0 = oven.p1.data.age\n", 11, "p1"},
    {TABLE "0 = oven.tec1.target.coil\n", 11, "has no tag \".coil\""},
    {TABLE "0 = oven.tec1.target int8\n", 11, "neither a type nor a scale"},
    {TABLE "0 = oven.tec1.target int16 100\n", 11, "\"100\" is out of place"},
    {TABLE "0 = oven.tec1.target x100 int16\n", 11, "\"int16\" is out of place"},
    {TABLE "0 = oven.tec1.target int16 x0\n", 11, "is no scale"},
    {TABLE "0 = oven.tec1.target int16 x1,5\n", 11, "is no scale"},
    {TABLE "0 = oven.board.action x2\n", 11, "can be scaled"},
    {TABLE "0 = oven.tec1.target int16 x1000\n", 11, "tec1.target.max on line 8 would be 60000"},
    {TABLE "0 = oven.tec1.target uint16\n", 11, "tec1.target.min on line 7 would be -10"},
    {NO_MODEL "0 = oven.p1.pressure\n", 9, "no device that can be at mecom:2"},
    {NO_MODEL "0 = oven.tec1.current\n", 9, "is not polled"},
};

START_TEST(a_mistake_is_refused_with_line_and_cause)
{
    assert_refused(mistakes[_i].text, mistakes[_i].line, mistakes[_i].cause);
}
END_TEST

START_TEST(entries_are_in_order_of_address_and_in_one_spelling)
{
    sensorhal_rig *const rig =
        rig_of(RACK "[table PLC 1]\n0x10 = \"Oven 2.TEC1.Target\" INT16 X100\nunit = 0\n"
                    "3 = oven 2.user.action\n0 = oven 2.tec1.data.age\n"
                    "[device oven 2]\nbus = rack\naddress = mecom:2\ntec1.target.unit = K\n"
                    "user.action = measurement 1 param 104\n");
    const sensorhal_table *const table = sensorhal_rig_table(rig, 0);
    const sensorhal_table_entry *const target = sensorhal_table_at(table, 2);

    ck_assert_ptr_null(sensorhal_rig_table(rig, 1));
    ck_assert_ptr_null(sensorhal_table_at(table, 3));
    ck_assert_str_eq(sensorhal_table_name(table), "PLC 1");
    ck_assert_int_eq(sensorhal_table_modbus_unit(table), 0);
    ck_assert_int_eq(sensorhal_rig_gateway_unit(rig), 255);
    ck_assert_int_eq(sensorhal_table_at(table, 0)->type, SENSORHAL_UINT32);
    ck_assert_int_eq(sensorhal_table_at(table, 1)->point, SENSORHAL_MEASUREMENT(9, 1));
    ck_assert_str_eq(target->tag, "oven 2.tec1.target");
    ck_assert_str_eq(target->unit, "K");
    ck_assert(target->address == 16 && target->size == 1 && target->scale == 100);
    ck_assert(!sensorhal_device_has_modbus_unit(target->device));
    ck_assert_ptr_null(sensorhal_rig_warning(rig, 0));
    sensorhal_rig_close(rig);
}
END_TEST

static const struct encoding {
    double value;
    sensorhal_register_type type;
    uint32_t bits;
    bool fits;
} encodings[] = {
    {32767.4, SENSORHAL_INT16, 0x7FFF, true},
    {32767.5, SENSORHAL_INT16, 0x8000, false},
    {-32767, SENSORHAL_INT16, 0x8001, true},
    {-32768, SENSORHAL_INT16, 0x8000, false},
    {-0.4, SENSORHAL_UINT16, 0, true},
    {-0.6, SENSORHAL_UINT16, 0xFFFF, false},
    {65534, SENSORHAL_UINT16, 0xFFFE, true},
    {65535, SENSORHAL_UINT16, 0xFFFF, false},
    {-1, SENSORHAL_INT32, 0xFFFFFFFF, true},
    {0x1p31, SENSORHAL_INT32, 0x80000000, false},
    {4294967294., SENSORHAL_UINT32, 0xFFFFFFFE, true},
    {NAN, SENSORHAL_UINT32, 0xFFFFFFFF, false},
    {25.5, SENSORHAL_FLOAT32, 0x41CC0000, true},
    {1e39, SENSORHAL_FLOAT32, 0x7FC00000, false},
};

START_TEST(a_value_fits_or_becomes_the_mark)
{
    const struct encoding *const row = &encodings[_i];
    const bool is_short = row->type == SENSORHAL_INT16 || row->type == SENSORHAL_UINT16;
    const sensorhal_table_entry entry = {
        .scale = 1, .size = is_short ? 1 : 2, .type = (int32_t)row->type};
    uint32_t bits;

    ck_assert(sensorhal_table_encode(&entry, row->value, &bits) == row->fits);
    ck_assert_uint_eq(bits, row->bits);
}
END_TEST

START_TEST(the_limit_on_entries_is_reached_but_not_passed)
{
    char *text = NULL;
    size_t size;
    FILE *const out = open_memstream(&text, &size);

    fputs(TABLE, out);
    for (int i = 0; i < 8191; i++)
        fprintf(out, "%d = oven.tec1.target int16\n", i);
    fflush(out);
    sensorhal_rig_close(rig_of(text));
    fputs("9000 = oven.link\n", out);
    fclose(out);
    assert_refused(text, 8202, "limit of 8192");
    free(text);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, a_mistake_is_refused_with_line_and_cause, mistakes);
    tcase_add_test(tests, entries_are_in_order_of_address_and_in_one_spelling);
    ADD_TABLE_TEST(tests, a_value_fits_or_becomes_the_mark, encodings);
    tcase_add_test(tests, the_limit_on_entries_is_reached_but_not_passed);
}
