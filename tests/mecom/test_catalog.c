/* The rules that every family's table of parameters must keep. */
#include "devices/mecom/calls/list.h"
#include "lib/text.h"
#include "tests/support/suite.h"

static const struct {
    const char *family;
    uint32_t type;
    uint32_t firmware;
    size_t documented; /* The rows of its document's tables, where that is for this firmware. */
} editions[] = {
    {"tec", 1091, 601, 214}, {"tec", 1122, 601, 214}, {"tec", 1091, 600, 213},
    {"tec", 1091, 410, 0},   {"tec", 1089, 270, 0},   {"ldd1321", 1321, 100, 211},
};

static void check_entry(const struct edition *edition, const struct mecom_entry *entry)
{
    sensorhal_mecom_parameter parameter;

    entry_describe(entry, &parameter);
    ck_assert_str_eq(parameter.name, entry->name);
    ck_assert_str_eq(parameter.description, entry->about);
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
                                    editions[_i].firmware};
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

START_TEST(unknown_firmware_gets_no_guess)
{
    const struct edition edition = {family_named("tec")->tables, 1091, 0};

    ck_assert_ptr_null(catalog_by_name(&edition, "tec_mode"));
    ck_assert_uint_eq(catalog_by_name(&edition, "kp")->id, 3010);
}
END_TEST

START_TEST(sensor_currents_differ_by_model)
{
    const struct mecom_entry *const *const tables = family_named("tec")->tables;

    ck_assert_str_eq(catalog_by_id(&(struct edition){tables, 1091, 600}, 6001)->labels[1], "10uA");
    ck_assert_str_eq(catalog_by_id(&(struct edition){tables, 1122, 600}, 6001)->labels[1], "50uA");
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, names_and_ids_are_unique, editions);
    tcase_add_test(tests, unknown_firmware_gets_no_guess);
    tcase_add_test(tests, sensor_currents_differ_by_model);
}
