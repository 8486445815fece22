/*
 * Each row of the drivers' dictionaries against the simulator's, which was taken from the vendor's
 * files separately.
 */
#include "devices/meerstetter/canopen/dictionary.h"
#include "devices/meerstetter/parameters/list.h"
#include "lib/base/text.h"
#include "lib/bus/connection.h"
#include "protocols/canopen/client.h"
#include "protocols/float_bits.h"
#include "tests/support/bench.h"

#include <stdlib.h>

static const struct {
    const char *device;
    const char *family;
    size_t objects; /* In the vendor's list; in the LDD's EDS, less two without a parameter. */
} cases[] = {{"tec-new:canopen:5", "tec", 291}, {"ldd-new:canopen:5", "ldd1321", 202}};

static struct sim_line *line;
static struct turn turn;

/* The simulator names the parameter of every write that it gets. */
static void check_setting(const struct mecom_object *object)
{
    const struct canopen_object place = {object->index, 1};
    uint32_t value = 0;

    canopen_upload(&turn, place, sizeof value, &value);
    canopen_download(&turn, place, value, EFFECT_ONCE);

    const char *const change = sim_do(line, "changes canopen:5 clear");
    ck_assert_msg(strtoul(change, NULL, 10) == object->id, "%u: %s", object->id, change);
}

static void check_reading(const struct mecom_object *object)
{
    const bool is_fixed = object->id < 120;
    uint32_t value = 0;

    if (!is_fixed)
        sim_do(line, "set canopen:5 %u:1 %u", object->id, object->id);
    ASSERT_OK(canopen_upload(&turn, (struct canopen_object){object->index, 1}, 4, &value));

    const float expected = (float)sim_number(line, "get canopen:5 %u:1", object->id);
    ck_assert_msg((float)(int32_t)value == expected || float_from_bits(value) == expected,
                  "%u: 0x%08X", object->id, value);
}

START_TEST(every_index_leads_to_its_parameter)
{
    const struct dictionary *const dictionary = family_named(cases[_i].family)->dictionary;
    sensorhal_bus *bus;

    line = sim_start(cases[_i].device);
    ASSERT_OK(sensorhal_bus_open(sim_line_port(line), &bus, &bench.error));
    sensorhal_bus_set_timeout(bus, 10000);
    turn_init(&turn, bus, PRIORITY_WRITE, &bench.error);
    turn_address(&turn, 5, "it");
    ck_assert_uint_eq(dictionary->object_count, cases[_i].objects);
    for (size_t i = 0; i < dictionary->object_count; i++)
        (dictionary->objects[i].access == OBJECT_RW ? check_setting
                                                    : check_reading)(&dictionary->objects[i]);
    sensorhal_bus_close(bus);
    sim_stop(line);
}

START_TEST(no_type_differs_from_a_table_that_is_sure_of_it)
{
    const struct mecom_family *const family = family_named(cases[_i].family);
    const struct dictionary *const dictionary = family->dictionary;
    struct edition edition;

    ck_assert(edition_by_name(family, 0, family->editions->newest, dictionary->edition, &edition));
    for (size_t i = 0; i < dictionary->object_count; i++) {
        const struct mecom_object *const object = &dictionary->objects[i];
        const struct mecom_entry *const entry = catalog_by_id(&edition, object->id);

        ck_assert_msg(!entry || entry->flags & DOUBTFUL || entry->type == object->type, "%u",
                      object->id);
    }
}

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_index_leads_to_its_parameter, 0, COUNT_OF(cases));
    tcase_add_loop_test(tests, no_type_differs_from_a_table_that_is_sure_of_it, 0, COUNT_OF(cases));
}
