/* The vendors' example frames, byte for byte, over each kind of port. */
#include "tests/sim/host.h"

#include <stdio.h>
#include <unistd.h>

#define TEC "tec-old:1,model=1089,serial=112,1000=25.648026"

static const char *const ports[] = {"", "--paced", "--tcp", "--tcp --paced"};

static const struct {
    const char *device;
    const char *request;
    const char *answer;
} examples[] = {
    {TEC, "#00BDE2RS9780\r", "!00BDE29780\r"},
    {TEC, "#0115AA?IF257D\r", "!0115AA8065-TEC SW G01     342D\r"},
    {TEC, "#0015AA?IF62AE\r", "!0015AA8065-TEC SW G01     7199\r"},
    {TEC, "#0015AB?VR0064018000\r", "!0015AB000004411DBD\r"},
    {TEC, "#0015AC?VR0066018125\r", "!0015AC000000706F2C\r"},
    {TEC, "#0015AEVS07DA01000000028F97\r", "!0015AE8F97\r"},
    {TEC, "#0015AB?VR03E801C21A\r", "!0015AB41CD2F28D5C2\r"},
    {TEC, "#0015B0VS0BB80141AE0000C482\r", "!0015B0C482\r"},
    {TEC, "#0015AC?VR04D2017BFE\r", "!0015AC+0532DA\r"},
    {"ldd-130x", "#001EF8?IFF1E4\r", "!001EF88144-LDD-130X G1    CED8\r"},
    {"ldd-130x", "#000F24?VR0064012B1A\r", "!000F2400000517EABE\r"},
};

static struct sim_line *start(const char *port, const char *devices)
{
    char words[256];

    snprintf(words, sizeof words, "%s %s", port, devices);
    return sim_start(words);
}

START_TEST(mecom_examples_are_answered_as_printed)
{
    for (size_t i = 0; i < sizeof examples / sizeof examples[0]; i++) {
        struct sim_line *const line = start(ports[_i], examples[i].device);
        const int port = host_open(line);

        host_send(port, examples[i].request);
        host_expect(port, examples[i].answer);
        close(port);
        sim_stop(line);
    }
}
END_TEST

START_TEST(the_msp_example_is_answered_as_printed)
{
    struct sim_line *const line = start(ports[_i], "tec m1500,epi=0x2a,temperature=32.1245766");
    const int port = host_open(line);
    uint8_t request[MSP_FRAME_MAX];
    uint8_t expected[MSP_FRAME_MAX];
    uint8_t answer[MSP_FRAME_MAX];
    const size_t sent = from_hex("80 01 00 03 28 04 80 00 00 00 D5 21 03 80 80 28 F0 2A", request);
    const size_t size = from_hex("40 01 08 28 03 04 80 00 00 00 8A 40 00 01 02 00"
                                 "91 7F 00 42 28 F0 2A 03 80 80",
                                 expected);

    ck_assert_int_eq(write(port, request, sent), (ssize_t)sent);
    host_read(port, answer, size);
    ck_assert_mem_eq(answer, expected, size);
    close(port);
    sim_stop(line);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, mecom_examples_are_answered_as_printed, ports);
    ADD_TABLE_TEST(tests, the_msp_example_is_answered_as_printed, ports);
}
