/* The rules that every family's table of parameters must keep. */
#include "devices/meerstetter/backup/export.h"
#include "devices/meerstetter/driver/numbering.h"
#include "devices/meerstetter/parameters/list.h"
#include "lib/base/text.h"
#include "tests/support/suite.h"

#include <math.h>

static const struct {
    const char *family;
    uint32_t type;
    uint32_t firmware;
    size_t documented; /* The rows of its document's tables, where that is for this firmware. */
} editions[] = {
    {"tec", 1091, 601, 214},   {"tec", 1122, 601, 214},   {"tec", 1091, 600, 213},
    {"tec", 1091, 410, 0},     {"tec", 1089, 270, 0},     {"ldd1321", 1321, 100, 211},
    {"tec", 1162, 632, 0},     {"ldd1321", 1321, 130, 0}, {"ldd130x", 1303, 141, 0},
    {"ldd130x", 1303, 201, 0}, {"ldd130x", 1301, 221, 0}, {"ldd112x", 1124, 232, 0},
    {"rmm1182", 1182, 100, 0},
};

static void check_entry(const struct edition *edition, const struct mecom_entry *entry)
{
    sensorhal_mecom_parameter parameter;
    char about[2 * sizeof parameter.description];

    entry_describe(entry, &parameter);
    ck_assert_str_eq(parameter.name, entry->name);
    text_format(about, sizeof about, "%s%s", entry->about,
                entry->flags & UNPROVEN ? " (not established)" : "");
    ck_assert_str_eq(parameter.description, about);
    ck_assert_msg(catalog_by_name(edition, entry->name) == entry, "%s is used twice", entry->name);
    ck_assert(!entry->limited_as || catalog_by_name(edition, entry->limited_as));
    /* A backup has room for a label where it has room for a number. */
    for (int i = 0; entry->labels && entry->labels[i]; i++) {
        ck_assert_uint_lt(strlen(entry->labels[i]), SENSORHAL_NUMBER_SIZE - 1);
        ck_assert(entry->labels[i][0] == '\0' || label_find(entry->labels, entry->labels[i]) == i);
    }
}

START_TEST(names_and_ids_are_unique)
{
    const struct edition edition = {family_named(editions[_i].family)->tables, editions[_i].type,
                                    .firmware = editions[_i].firmware};
    size_t count = 0;

    for (const struct mecom_entry *entry = NULL; (entry = catalog_next(edition.tables, entry));) {
        if (catalog_by_id(&edition, entry->id) == entry) {
            check_entry(&edition, entry);
            count++;
        }
    }
    ck_assert(editions[_i].documented == 0 || count == editions[_i].documented);
}
END_TEST

/*
 * The totals are those that head the vendor's list for 6.32. What is taken off them is its 30 rows
 * of factory data and diagnostics, and from the saved ones also 100 to 102, 1054 and 52200.
 */
START_TEST(the_rows_of_632_add_up_to_the_vendors_list)
{
    const struct edition edition = {family_named("tec")->tables, 1162, .firmware = 632};
    size_t types[MECOM_TYPES] = {0};
    size_t writable = 0;
    size_t settings = 0;

    for (const struct mecom_entry *entry = NULL; (entry = catalog_next(edition.tables, entry));) {
        if (catalog_by_id(&edition, entry->id) != entry)
            continue;
        types[entry->type]++;
        writable += (entry->flags & SENSORHAL_MECOM_WRITABLE) != 0;
        settings += (entry->flags & SENSORHAL_MECOM_SETTING) != 0;
    }
    ck_assert_uint_eq(types[MECOM_FLOAT32], 204 - 16);
    ck_assert_uint_eq(types[MECOM_INT32], 123 - 13);
    ck_assert_uint_eq(types[MECOM_LATIN1], 8 - 1);
    ck_assert_uint_eq(types[MECOM_BYTE], 4);
    ck_assert_uint_eq(writable, 185 + 17 - 1);
    ck_assert_uint_eq(settings, 201 - 7 - 5);
}
END_TEST

/* A slip in one of these names would silently switch a check off. */
START_TEST(the_other_tables_name_parameters_that_exist)
{
    for (size_t i = 0; family_at(i); i++) {
        const struct mecom_family *const family = family_at(i);

        for (const struct mecom_condition *row = family->conditions; row && row->setting; row++)
            ck_assert(catalog_any(family->tables, row->setting) &&
                      catalog_any(family->tables, row->selector));
        for (const struct export_word *key = family->export_words ? family->export_words->keys
                                                                  : NULL;
             key && key->theirs; key++)
            ck_assert_msg(catalog_any(family->tables, key->ours), "%s", key->ours);
    }
}
END_TEST

START_TEST(a_name_has_one_unit_in_all_families)
{
    for (size_t i = 0; family_at(i); i++) {
        const struct mecom_entry *const *const tables = family_at(i)->tables;

        for (const struct mecom_entry *entry = NULL; (entry = catalog_next(tables, entry));) {
            for (size_t k = 0; k < i; k++) {
                const struct mecom_entry *const other =
                    catalog_any(family_at(k)->tables, entry->name);

                ck_assert_msg(!other || strcmp(other->unit, entry->unit) == 0, "%s", entry->name);
            }
        }
    }
}
END_TEST

static const struct {
    struct mecom_meta meta;
    struct range limits;
} told[] = {
    {{MECOM_FLOAT32, .minimum = 0, .maximum = 600}, {0, INFINITY}},
    {{MECOM_FLOAT32, .minimum = 0, .maximum = 0x44160000}, {0, 600}},
    {{MECOM_FLOAT32, .minimum = 0x7FC00000, .maximum = 0x3F800000}, {-INFINITY, 1}},
    {{MECOM_INT32, .minimum = 0, .maximum = 0xFFFFFFFF}, {-INFINITY, INFINITY}},
    {{MECOM_INT32, .minimum = 0, .maximum = 0}, {-INFINITY, INFINITY}},
    {{MECOM_INT32, .minimum = 0xFFFFFFFF, .maximum = 600}, {-1, 600}},
};

START_TEST(a_limit_that_makes_no_sense_is_unknown)
{
    const struct range limits = mecom_told_limits(&told[_i].meta);

    ck_assert(limits.minimum == told[_i].limits.minimum &&
              limits.maximum == told[_i].limits.maximum);
}
END_TEST

START_TEST(unknown_firmware_gets_no_guess)
{
    const struct edition edition = {family_named("tec")->tables, 1091, .firmware = 0};

    ck_assert_ptr_null(catalog_by_name(&edition, "tec_mode"));
    ck_assert_uint_eq(catalog_by_name(&edition, "kp")->id, 3010);
}
END_TEST

START_TEST(sensor_currents_differ_by_model)
{
    const struct mecom_entry *const *const tables = family_named("tec")->tables;

    ck_assert_str_eq(
        catalog_by_id(&(struct edition){tables, 1091, .firmware = 600}, 6001)->labels[1], "10uA");
    ck_assert_str_eq(
        catalog_by_id(&(struct edition){tables, 1122, .firmware = 600}, 6001)->labels[1], "50uA");
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, names_and_ids_are_unique, editions);
    tcase_add_test(tests, the_rows_of_632_add_up_to_the_vendors_list);
    tcase_add_test(tests, the_other_tables_name_parameters_that_exist);
    tcase_add_test(tests, a_name_has_one_unit_in_all_families);
    ADD_TABLE_TEST(tests, a_limit_that_makes_no_sense_is_unknown, told);
    tcase_add_test(tests, unknown_firmware_gets_no_guess);
    tcase_add_test(tests, sensor_currents_differ_by_model);
}
