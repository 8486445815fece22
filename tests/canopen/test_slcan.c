/* What goes to a serial-line CAN adapter, and what is made of its text. The test is the adapter. */
#include "lib/base/clock.h"
#include "lib/base/text.h"
#include "lib/transport/can.h"
#include "lib/transport/port.h"
#include "tests/support/suite.h"

#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

static int adapter;
static struct port port;

static void expect(const char *text)
{
    char got[64] = "";

    for (size_t size = 0; size < strlen(text);) {
        const ssize_t more = read(adapter, got + size, strlen(text) - size);

        ck_assert_int_gt(more, 0);
        size += (size_t)more;
    }
    ck_assert_str_eq(got, text);
}

static void start(const char *options)
{
    char name[128];
    uint32_t bitrate;

    adapter = posix_openpt(O_RDWR | O_NOCTTY);
    ck_assert(adapter >= 0 && grantpt(adapter) == 0 && unlockpt(adapter) == 0);
    text_copy(name, sizeof name, "slcan:");
    ck_assert_int_eq(ptsname_r(adapter, name + strlen(name), 64), 0);
    text_append(name, sizeof name, "%s", options);
    ck_assert_int_eq(port_parse(name, &port, NULL), SENSORHAL_OK);
    port.opener = getpid();
    ck_assert_int_eq(slcan_adapter.open(&port, 0, &bitrate, &(struct deadline){0}, NULL),
                     SENSORHAL_OK);
}

static void end(void)
{
    slcan_adapter.close(&port);
    free(port.target);
    close(adapter);
}

/* Returns the identifier of the first message that is found in the text. */
static int first_in(const char *text)
{
    const struct deadline deadline = {.at_ns = now_ns() + SECONDS(20)};
    struct can_message message;

    ck_assert_int_eq(write(adapter, text, strlen(text)), (ssize_t)strlen(text));
    ck_assert_int_eq(slcan_adapter.receive(&port, &message, &deadline, NULL), SENSORHAL_OK);
    return message.id;
}

START_TEST(the_channel_is_closed_before_its_rate_is_set)
{
    start(",bitrate=125000");
    expect("\rC\rS4\rO\r");
    end();
}

START_TEST(retracting_closes_the_channel_which_drops_what_it_holds)
{
    start("");
    expect("\rC\rS8\rO\r");
    ck_assert(slcan_adapter.retract(&port));
    expect("\rC\rS8\rO\r");
    end();
}

START_TEST(acknowledgements_and_other_kinds_of_message_are_passed_over)
{
    start("");
    ck_assert_int_eq(first_in("\r\az\rV1013\rT0000058580011223344556677\rr5858\rt701105\r"), 0x701);
    ck_assert_int_eq(first_in("t58584300t70217f\r"), 0x702);
    end();
}

START_TEST(a_text_of_the_wrong_length_is_no_message)
{
    start("");
    ck_assert_int_eq(first_in("t701105\r"), 0x701);
    ck_assert_int_eq(first_in("t5858430021010000C84\rt5858430021010000C8411\r"
                              "t585843002101AAAA0000C841\rt5859430021010000C84100\rt702105\r"),
                     0x702);
    end();
}

START_TEST(an_adapter_may_add_the_time)
{
    start("");
    ck_assert_int_eq(first_in("t701105EA5F\r"), 0x701);
    ck_assert_int_eq(first_in("t58584300210100C8EA60\rt702105EA61\r"), 0x702);
    end();
}

START_TEST(its_status_explains_a_silence)
{
    start("");
    first_in("F00\rt701105\r");
    ck_assert_str_eq(port.remark, "");
    first_in("FA4\rt701105\r");
    ck_assert_ptr_nonnull(strstr(port.remark, "errors on the bus"));
    end();
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_channel_is_closed_before_its_rate_is_set);
    tcase_add_test(tests, retracting_closes_the_channel_which_drops_what_it_holds);
    tcase_add_test(tests, acknowledgements_and_other_kinds_of_message_are_passed_over);
    tcase_add_test(tests, a_text_of_the_wrong_length_is_no_message);
    tcase_add_test(tests, an_adapter_may_add_the_time);
    tcase_add_test(tests, its_status_explains_a_silence);
}
