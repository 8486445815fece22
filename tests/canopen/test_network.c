/* Whose answer an SDO answer is. The messages are written out from CiA 301, for node 5. */
#include "lib/base/clock.h"
#include "lib/base/text.h"
#include "protocols/canopen/network.h"
#include "tests/support/suite.h"

#define READ "t60584000210100000000"  /* 0x2100:1 */
#define VALUE "t5858430021010000C841" /* 25.0 */
#define WRITE "t6058230026010000F041" /* 0x2600:1 = 30.0 */
#define WRITTEN "t58586000260100000000"
#define TOO_HIGH "t58588000260131000906" /* 0x06090031 */
#define BOOT_UP "t705100"

static struct canopen_network network;
static struct canopen_node *const node = &network.nodes[5];

static struct can_message message_of(const char *text)
{
    struct can_message message;

    ck_assert_msg(can_parse((const uint8_t *)text, strlen(text), &message), "%s", text);
    return message;
}

static struct sdo sdo_of(const char *text)
{
    const struct can_message message = message_of(text);
    struct sdo sdo;

    ck_assert(sdo_decode(&message, &sdo));
    return sdo;
}

static bool send(const char *text)
{
    const struct sdo request = sdo_of(text);

    return network_note_sent(&network, 5, &request);
}

static bool hear(const char *text)
{
    const struct can_message message = message_of(text);

    return network_hear(&network, &message);
}

static bool needs_marker(const char *text)
{
    const struct sdo request = sdo_of(text);

    return network_needs_marker(node, &request);
}

static void start(void)
{
    network = (struct canopen_network){.bitrate = 125000};
}

START_TEST(requests_are_coded_as_the_standard_has_them)
{
    const struct sdo requests[] = {{SDO_UPLOAD, .object = {0x2100, 1}},
                                   {SDO_DOWNLOAD, {0x2600, 1}, .value = 0x41F00000}};
    const char *const texts[] = {READ "\r", WRITE "\r"};

    for (size_t i = 0; i < COUNT_OF(requests); i++) {
        const struct can_message message = sdo_encode_request(5, &requests[i]);
        uint8_t text[CAN_TEXT_MAX + 1] = {0};

        can_format(&message, text);
        ck_assert_str_eq((const char *)text, texts[i]);
    }
}

START_TEST(an_answer_has_only_the_bytes_that_it_says)
{
    ck_assert_uint_eq(sdo_of(VALUE).value, 0x41C80000);
    ck_assert_uint_eq(sdo_of("t58584F00210004AABBCC").value, 4);
    ck_assert_uint_eq(sdo_of("t58584B0021003412AABB").value, 0x1234);
    ck_assert_uint_eq(sdo_of("t58584200210178563412").size, 0);
    ck_assert(sdo_of("t58584100210108000000").goes_on);
    ck_assert_uint_eq(sdo_of(TOO_HIGH).value, 0x06090031);
}

START_TEST(a_request_without_an_answer_calls_for_a_marker)
{
    send(READ);
    ck_assert(needs_marker(READ));
    send(READ);
    ck_assert(hear(VALUE));
    ck_assert_msg(needs_marker(WRITE), "the other try's answer may yet come");
}

START_TEST(an_answer_that_may_come_twice_calls_for_one_only_if_it_would_fit)
{
    send(WRITE);
    ck_assert(hear(WRITTEN));
    ck_assert(needs_marker(WRITE));
    ck_assert(!needs_marker("t60584000260100000000"));
    send(WRITE);
    ck_assert(hear(TOO_HIGH));
    ck_assert(needs_marker("t60584000260100000000"));
}

START_TEST(another_masters_answer_is_not_passed_on)
{
    send(WRITE);
    ck_assert(!hear(READ));
    ck_assert(!hear(VALUE));
    ck_assert(hear(WRITTEN));
}

START_TEST(for_the_same_object_the_last_answer_counts)
{
    send(READ);
    hear(READ);
    ck_assert(!hear(VALUE));
    ck_assert(hear(VALUE));
}

START_TEST(of_two_writes_with_one_refused_neither_outcome_is_ours)
{
    send(WRITE);
    hear("t605823002601000048C2");
    ck_assert(!hear(WRITTEN));
    ck_assert(!hear(TOO_HIGH));
}

START_TEST(a_request_that_another_master_made_before_ours_counts_too)
{
    hear(WRITE);
    ck_assert(needs_marker(WRITE));
    ck_assert(!needs_marker(READ));
    send(WRITE);
    ck_assert(!hear(WRITTEN));
    ck_assert(hear(WRITTEN));
}

START_TEST(so_does_one_that_it_has_given_up)
{
    hear(WRITE);
    hear("t60588000260100000405"); /* Its abort, for a timeout. */
    ck_assert(needs_marker(WRITE));
}

START_TEST(a_boot_up_ends_the_request_and_no_retry_follows_it)
{
    static const struct canopen_product product;

    node->product = &product;
    send(WRITE);
    ck_assert(!hear("t70517F"));
    ck_assert(!hear("t706100"));
    ck_assert_ptr_nonnull(node->product);
    ck_assert(hear(BOOT_UP));
    ck_assert_ptr_null(node->product);
    ck_assert(!send(WRITE));
}

START_TEST(a_second_identity_makes_the_node_unknown)
{
    static const struct canopen_product product;

    hear("t58584318100241040000");
    node->product = &product;
    hear("t58584318100241040000");
    ck_assert_ptr_nonnull(node->product);
    hear("t58584318100228050000");
    ck_assert_ptr_null(node->product);
}

START_TEST(a_flood_of_emergencies_is_told_in_a_few_lines)
{
    static const struct canopen_product product;
    char text[256];
    int lines = 0;

    hear("t08581081110000000000");
    ck_assert_msg(!emergencies_take_news(&node->emergencies, text, sizeof text), "not ours");
    node->emergencies.product = &product;
    for (int i = 0; i < 1000; i++)
        hear("t08581081110000000000");
    while (emergencies_take_news(&node->emergencies, text, sizeof text))
        lines++;
    ck_assert_int_eq(lines, 6);
    node->emergencies.period_ends_ns = now_ns() - 1;
    ck_assert(emergencies_take_news(&node->emergencies, text, sizeof text));
    ck_assert_str_eq(text, "has sent 994 more emergency messages; the last: it has lost CAN "
                           "messages (code 0x8110, data 00 00 00 00 00)");
}

START_TEST(stops_beyond_our_share_leave_no_debt)
{
    ck_assert_int_le(network_room_ns(&network), now_ns());
    for (int i = 0; i < 10000; i++)
        send(READ);
    /* Two messages of 135 bits are a fifth of 10.8 ms at 125 kbit/s. */
    ck_assert_int_le(network_room_ns(&network), now_ns() + 10800000);
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, start, NULL);
    tcase_add_test(tests, requests_are_coded_as_the_standard_has_them);
    tcase_add_test(tests, an_answer_has_only_the_bytes_that_it_says);
    tcase_add_test(tests, a_request_without_an_answer_calls_for_a_marker);
    tcase_add_test(tests, an_answer_that_may_come_twice_calls_for_one_only_if_it_would_fit);
    tcase_add_test(tests, another_masters_answer_is_not_passed_on);
    tcase_add_test(tests, for_the_same_object_the_last_answer_counts);
    tcase_add_test(tests, of_two_writes_with_one_refused_neither_outcome_is_ours);
    tcase_add_test(tests, a_request_that_another_master_made_before_ours_counts_too);
    tcase_add_test(tests, so_does_one_that_it_has_given_up);
    tcase_add_test(tests, a_boot_up_ends_the_request_and_no_retry_follows_it);
    tcase_add_test(tests, a_second_identity_makes_the_node_unknown);
    tcase_add_test(tests, stops_beyond_our_share_leave_no_debt);
    tcase_add_test(tests, a_flood_of_emergencies_is_told_in_a_few_lines);
}
