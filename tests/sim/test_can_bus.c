/* The simulated CAN adapters, the bus behind them, its faults and its other stations. */
#include "tests/sim/host.h"
#include "tests/support/random.h"
#include "tools/sim/line/wire.h"

#include <stdlib.h>
#include <unistd.h>

#define LAWICEL "tec-new:canopen:5"
#define CANABLE "--adapter=canable tec-new:canopen:5"
#define OPEN         \
    {                \
        "@S8 O", "*" \
    }

/* The first channel's target, which is 25, and a write of 30 to it. */
#define READ "t60584000260100000000"
#define VALUE "t5858430026010000C841"
#define WRITE "t6058230026010000F041"
#define WRITTEN "t58586000260100000000"

static const struct story stories[] = {
    {LAWICEL,
     {{"@C O F " READ, "!!!!"},
      {"@ V N X S9", ";V1013;NA123;!!"},
      {"@S8 O O S4 F", ";;!!F00;"},
      {"@" READ, "z;" VALUE ";"},
      {"@T1FFFFFFF1aa r1230 R000001238", "Z;z;Z;"},
      {"@t8000 t1239 t12310 t1231000 t1231GG " READ READ, "!!!!!!"},
      {"@C L " WRITE, ";;!"},
      {"frame t1232AB01 R000001238", ""},
      {"@", "t1232AB01;R000001238;"},
      {"@C", ";"},
      {"frame t1230", ""},
      {"@O", ";"},
      {"changes all", ""}}},
    {CANABLE,
     {{"@C F X L " WRITE, ""},
      {"adapter channel", "closed"},
      {"@V", "*canable*;"},
      {"@S7", ""},
      {"adapter bitrate", "750000"},
      {"@S8 O " READ, VALUE ";"},
      {"@C M1 O " WRITE, ""},
      {"changes all", ""}}},
    {"--bitrate=250000 " LAWICEL " ldd:canopen:6,bitrate=1000000",
     {OPEN,
      {"@" WRITE, "z;"},
      {"@C S4 O " WRITE " F F", ";;;z;FA4;F00;"},
      {"changes all", ""},
      {"frame t1230", ""},
      {"@C S5 O " READ, ";;;z;" VALUE ";"}}},
    {LAWICEL,
     {OPEN,
      {"adapter bus-off on", ""},
      {"frame t1230", ""},
      {"@" WRITE " F F", "z;FA4;FA4;"},
      {"@C O F " READ, ";;F00;z;" VALUE ";"},
      {"changes all", ""},
      {"adapter openings", "2"}}},

    /* Frames that nobody acknowledges. */
    {CANABLE,
     {OPEN,
      {"mute all", ""},
      {"@" WRITE, ""},
      {"adapter holds on", ""},
      {"@" WRITE " C O " READ, ""},
      {"adapter waiting", "1"},
      {"unmute all", ""},
      {"@", VALUE ";"},
      {"changes all", ""},
      {"remove all", ""},
      {"@" WRITE, ""},
      {"add ldd:canopen:5", ""},
      {"@", "t705100;" WRITTEN ";"},
      {"changes all", "canopen:5 4000:1=30"}}},
    {CANABLE " ldd:canopen:6",
     {OPEN,
      {"adapter holds on", ""},
      {"mute canopen:5", ""},
      {"@" WRITE, ""},
      {"unmute all", ""},
      {"changes all", ""}}},

    /* Faults. */
    {CANABLE,
     {OPEN,
      {"fault ignore on=download:2600:01 skip=1 count=1", ""},
      {"fault lose canopen:5 on=download count=1", ""},
      {"@" WRITE " " WRITE " " READ, "t585843*41;"},
      {"changes canopen:5", "3000:1=30"},
      {"fault busy count=1", ""},
      {"fault refuse code=0x06060000 count=1", ""},
      {"fault duplicate count=1", ""},
      {"@" WRITE " " WRITE " " WRITE,
       "t58588000260122000008;t58588000260100000606;" WRITTEN ";" WRITTEN ";"},
      {"changes canopen:5", "3000:1=30; 3000:1=30"},
      {"count canopen:5 faults", "5"}}},
    {CANABLE " tec:canopen:6",
     {OPEN,
      {"fault late count=1", ""},
      {"@" READ " " WRITE " t60684000260100000000", "t5868430026010000C841;" VALUE ";" WRITTEN ";"},
      {"fault stranger count=1", ""},
      {"@" WRITE, "t58686000260100000000;"},
      {"fault long count=1", ""},
      {"@" READ, "t58584100260108000000;"},
      {"fault short count=1", ""},
      {"@" WRITE, "t585460002601;"},
      {"echo on", ""},
      {"@" WRITE, WRITE ";" WRITTEN ";"}}},
    {CANABLE " tec-new:canopen:5,serial=7",
     {OPEN,
      {"@" READ, VALUE ";"},
      {"@t60584018100400000000", "t585843181004ED030000;t58584318100407000000;"}}},

    /* Other stations. */
    {CANABLE,
     {OPEN,
      {"fault lose", ""},
      {"master canopen:5 0x2600:1", ""},
      {"@", READ ";" VALUE ";"},
      {"master canopen:5 0x2600:1=0x41F00000", ""},
      {"frame t00020100", ""},
      {"@", "*" WRITTEN "*"},
      {"changes canopen:5", "other 3000:1=30; other NMT start all"},
      {"count all requests", "0"},
      {"adapter frames", "0"}}},
    {CANABLE,
     {OPEN,
      {"master canopen:5 same when=before on=download count=1", ""},
      {"@" READ, VALUE ";"},
      {"@" WRITE, READ ";" VALUE ";" WRITTEN ";"},
      {"master canopen:5 same when=after skip=1", ""},
      {"@" WRITE, WRITTEN ";"},
      {"@" WRITE, READ ";" WRITTEN ";t5858430026010000F041;"},
      {"heal", ""},
      {"@" WRITE, WRITTEN ";"}}},

    /* 34 dominant bits need 6 stuff bits, and 13 bits follow them. */
    {CANABLE,
     {OPEN,
      {"@t0000", ""},
      {"adapter frames", "1"},
      {"adapter bits", "53"},
      {"adapter forget", ""},
      {"@" READ, VALUE ";"},
      {"adapter bits", "1[12]?"},
      {"adapter answer-bits", "1[12]?"}}},
};

START_TEST(a_bus_follows_its_story)
{
    play(&stories[_i]);
}
END_TEST

static const char *const garbling[] = {"corrupt", "truncate", "noise"};

START_TEST(garbled_text_is_never_another_frame)
{
    struct sim_line *const line = sim_start("--detached " LAWICEL);

    ask_adapter(line, "S8 O");
    sim_do(line, "fault %s", garbling[_i]);
    for (int i = 0; i < 2000; i++) {
        char text[256];
        struct sim_can_frame frame;
        char *rest;

        const size_t size = strlen(strcpy(text, ask_adapter(line, READ))); /* NOLINT */
        ck_assert_str_ne(text, "z;" VALUE ";");
        strcpy(text + size, ask_adapter(line, "F")); /* NOLINT */
        for (char *word = strtok_r(text, ";!", &rest); word; word = strtok_r(NULL, ";!", &rest))
            ck_assert_msg(!sim_can_read(word, &frame) || strcmp(word, VALUE) == 0, "%s", word);
    }
    sim_stop(line);
}
END_TEST

START_TEST(a_full_adapter_refuses_frames)
{
    struct sim_line *const line = sim_start("--detached --adapter=lawicel");

    sim_do(line, "adapter holds on");
    ask_adapter(line, "S8 O");
    for (int i = 0; i < 32; i++)
        ck_assert_str_eq(ask_adapter(line, READ), "z;");
    ck_assert_str_eq(ask_adapter(line, READ " F"), "!FA6;");
    sim_stop(line);
}
END_TEST

START_TEST(any_request_is_answered_once)
{
    struct sim_line *const line = sim_start("--detached " CANABLE);
    uint64_t seed = 1;

    ask_adapter(line, "S8 O");
    for (int i = 0; i < 20000; i++) {
        const unsigned command = (unsigned)random_below(&seed, 0x80);
        const unsigned index = (unsigned)(0x1000 + 0x100 * random_below(&seed, 0x38));
        const unsigned low = (unsigned)random_below(&seed, 0x20);

        /* These would restart it, or have it send unasked. */
        if (index + low == 0x200B || index + low == 0x1017)
            continue;
        ck_assert_uint_eq(strlen(ask_adapter(line, "t6058%02X%02X%02X%02X%02X000000", command, low,
                                             index >> 8, (unsigned)random_below(&seed, 12),
                                             (unsigned)random_below(&seed, 256))),
                          strlen(VALUE ";"));
    }
    sim_stop(line);
}
END_TEST

/* At 10 kbit/s a bit takes 0.1 ms. The times are given to the wire, so nothing here waits. */
START_TEST(frames_take_their_time_on_the_bus)
{
    static const char sent[] = "S0\rO\r" READ "\r";
    static struct wire wire;
    char text[256];
    struct sim_reply reply = {text, sizeof text, 0};

    wire_init(&wire, SIM_DEFAULT_BAUD, 0, false);
    ck_assert(wire_make_can(&wire, 10000, SIM_CANABLE));
    ck_assert(rack_add(&wire.rack, "tec:canopen:5,delay=3ms", &reply));
    wire_run(&wire, awake_ns());

    const int64_t start = awake_ns() + NS_PER_S;
    wire_hear(&wire, (const uint8_t *)sent, strlen(sent), 0, start);
    for (int64_t now = start; now != SIM_NEVER;)
        now = wire_run(&wire, now);

    const uint64_t bits = wire.can->adapter.counts.bits + wire.can->adapter.counts.answer_bits;
    ck_assert(bits >= 222 && bits <= 270);
    ck_assert_int_eq((wire_due(&wire) - start) / NS_PER_US, (int64_t)bits * 100 + 3000);
    wire_destroy(&wire);
}
END_TEST

START_TEST(a_port_brings_what_is_sent_unasked)
{
    struct sim_line *const line = sim_start("--paced " LAWICEL);
    int port = host_open(line);

    ck_assert_str_eq(sim_line_port(line) + strlen("slcan:"), sim_line_path(line));
    sim_do(line, "advance 1s");
    host_send(port, "S8\rO\rt60582B17100005000000\r");
    host_expect(port, "\r\rz\rt58586017100000000000\rt70517F\rt70517F\r");
    sim_do(line, "set canopen:5 heartbeat 0");
    sim_do(line, "unplug");
    close(port);

    sim_do(line, "replug");
    port = host_open(line);
    host_send(port, READ "\rS8\rO\rt6058230B200101000000\r");
    host_expect(port, "\a\r\rz\rt5858600B200100000000\rt705100\r");
    sim_do(line, "master canopen:5 0x2600:1 every=2ms count=1");
    host_expect(port, READ "\r" VALUE "\r");
    sim_do(line, "traffic 500 canopen:9");
    host_expect(port, "t18980100000000000000\rt28980200000000000000\r");
    close(port);
    sim_stop(line);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, a_bus_follows_its_story, stories);
    ADD_TABLE_TEST(tests, garbled_text_is_never_another_frame, garbling);
    tcase_add_test(tests, a_full_adapter_refuses_frames);
    tcase_add_test(tests, any_request_is_answered_once);
    tcase_add_test(tests, frames_take_their_time_on_the_bus);
    tcase_add_test(tests, a_port_brings_what_is_sent_unasked);
}
