/* The simulated CANopen nodes. The frames are written from CiA 301 and the vendor's EDS files. */
#include "tests/sim/host.h"

#include <stdio.h>

#define TEC "--adapter=canable tec-new:canopen:5"
#define LDD "--adapter=canable ldd-new:canopen:5"
#define OPEN        \
    {               \
        "@S8 O", "" \
    }

/* A command, an index with its low byte first, a subindex, and data with the low byte first. */
#define SDO(request, answer)                 \
    {                                        \
        "@t6058" request, "t5858" answer ";" \
    }

static const struct story stories[] = {
    {TEC ",serial=112",
     {OPEN,
      SDO("4000100000000000", "4300100000000000"),
      SDO("4001100000000000", "4F01100000000000"),
      SDO("4014100000000000", "4314100085000000"),
      SDO("4017100000000000", "4B17100000000000"),
      SDO("4018100000000000", "4F18100004000000"),
      SDO("4018100100000000", "4318100147050000"),
      SDO("4018100200000000", "4318100241040000"),
      SDO("4018100300000000", "4318100300000000"),
      SDO("4018100400000000", "4318100470000000"),
      SDO("4018100500000000", "8018100511000906"),
      SDO("4008100000000000", "8008100000000206"),
      {"changes all", ""}}},
    {TEC,
     {OPEN,
      SDO("4000200100000000", "430020018A040000"),
      SDO("4000260000000000", "4F00260004000000"),
      SDO("4000260100000000", "430026010000C841"),
      SDO("230026020000F041", "6000260200000000"),
      SDO("2200240100000000", "6000240100000000"),
      {"get canopen:5 3000:2", "30"},
      {"changes canopen:5", "3000:2=30; 2000:1=0"},
      {"count canopen:5 upload", "3"},
      {"count canopen:5 values", "3"},
      {"@t60684000260100000000", ""},
      {"@t605440002601 T0000060584000260100000000 r6058 t60588000260100000405", ""}}},
    {TEC,
     {OPEN,
      SDO("4000260500000000", "8000260511000906"),
      SDO("4070240100000000", "8070240100000206"),
      SDO("230021010000F041", "8000210102000106"),
      SDO("2F00260002000000", "8000260002000106"),
      SDO("230026010000FA44", "8000260131000906"),
      SDO("230026010000FAC4", "8000260132000906"),
      SDO("230026010000C07F", "8000260130000906"),
      SDO("2F10240101000000", "8010240113000706"),
      SDO("2317100064000000", "8017100012000706"),
      SDO("2100260104000000", "8000260101000405"),
      SDO("E000260100000000", "8000260101000405"),
      {"changes canopen:5",
       "1000:1=30 refused; 0x2600:0=0x2 refused; 3000:1=2000 refused; 3000:1=-2000 refused; "
       "3000:1=nan refused; 2010:1=1 refused; 0x1017:0=0x64 refused; 3000:1 refused"}}},

    {TEC,
     {OPEN,
      {"journal on", ""},
      SDO("4018100400000000", "43181004ED030000"),
      SDO("2310240101000000", "6010240100000000"),
      SDO("2310100173617665", "6010100100000000"),
      {"@t00028105", "*"},
      {"advance 1s", ""},
      {"journal",
       "* 1 canopen:5 0 1162 1005 off added; * known; * 1 canopen:5 1 1162 1005 on 2010:1=1; "
       "* on,saving SP; *,resetting NMT reset-node; * restarted"}}},

    /* The same indices mean other things on a laser. */
    {LDD,
     {OPEN,
      SDO("4018100200000000", "4318100228050000"),
      SDO("2300240101000000", "6000240100000000"),
      SDO("230224010000003F", "6002240100000000"),
      SDO("2310270101000000", "6010270100000000"),
      SDO("230026010000F041", "6000260100000000"),
      SDO("2360220101000000", "6060220100000000"),
      {"changes canopen:5", "2100:1=1; 2102:1=0.5; 2000:1=1; 4000:1=30; 2140:1=1"},
      {"advance 2s", ""},
      SDO("4010200100000000", "431020010000003F"),
      SDO("400F200100000000", "800F200100000206")}},
    {"--adapter=canable ldd:canopen:5 tec:canopen:6",
     {OPEN,
      SDO("4060220100000000", "8060220100000206"),
      {"@t60684005330100000000", "t58688005330100000206;"},
      {"@t60684000260000000000", "t58684F00260002000000;"}}},
    {TEC ",vendor=0x2A,product=7 rmm:canopen:6",
     {OPEN,
      SDO("4018100100000000", "431810012A000000"),
      SDO("4018100200000000", "4318100207000000"),
      {"@t60684018100200000000", "t5868431810029E040000;"}}},

    /* Saving, and what a reset loses. */
    {TEC ",save-time=1h",
     {OPEN,
      SDO("230026010000F041", "6000260100000000"),
      SDO("2310100173617666", "8010100120000008"),
      SDO("2310100173617665", "6010100100000000"),
      SDO("4009200100000000", "4309200101000000"),
      {"advance 1h", ""},
      SDO("230026010000F841", "6000260100000000"),
      SDO("230B200101000000", "600B200100000000"),
      {"advance 1s", ""},
      {"@", "t705100;"},
      {"get canopen:5 3000", "30"},
      {"changes canopen:5", "3000:1=30; 0x1010:1=0x66766173 refused; SP; 3000:1=31; 111:1=1"}}},
    {TEC,
     {OPEN,
      SDO("2B15100007000000", "6015100000000000"),
      SDO("2310100173617665", "6010100100000000"),
      {"@t00028205", "t705100;"},
      SDO("231110016C6F6164", "6011100100000000"),
      SDO("4015100000000000", "4B15100007000000"),
      {"reboot canopen:5", ""},
      {"@", "t705100;"},
      SDO("4015100000000000", "4B15100000000000")}},
    {TEC,
     {OPEN,
      SDO("4000140100000000", "4300140105020000"),
      SDO("400F140100000000", "430F140150050080"),
      SDO("4003180100000000", "4303180185040000"),
      SDO("4000180000000000", "4F00180005000000"),
      SDO("4010180100000000", "8010180100000206"),
      SDO("23001A0120010021", "60001A0100000000"),
      SDO("2F001A0003000000", "80001A0031000906"),
      {"@t2050 t00020105 t2050 t0800 t2060", ""},
      {"changes canopen:5", "0x1A00:1=0x21000120; 0x1A00:0=0x3 refused; PDO 0x205 refused; "
                            "NMT start; PDO 0x205; SYNC"},
      {"adapter non-sdo", "5"}}},

    /* NMT, boot-up and heartbeat. */
    {TEC ",restart-time=1h",
     {OPEN,
      {"@t00020206", ""},
      {"get canopen:5 nmt", "pre-operational"},
      {"@t00020200 t6058230026010000F041", ""},
      {"@t00028005", ""},
      SDO("4000260100000000", "430026010000C841"),
      {"@t00028105 t60584000260100000000", ""},
      {"advance 1h", ""},
      {"@", "t705100;"},
      {"changes canopen:5",
       "NMT stop all; 3000:1=30 refused; NMT pre-operational; NMT reset-node"}}},
    {TEC,
     {OPEN,
      SDO("2B17100060EA0000", "6017100000000000"),
      {"advance 1min", ""},
      {"@", "t70517F;"},
      {"@t00020105", ""},
      {"advance 1h", ""},
      {"@", "t705105;"},
      {"add ldd:canopen:9", ""},
      {"@", "t709100;"}}},

    /* Emergency messages. */
    {TEC ",107=0,106=2",
     {OPEN,
      {"set canopen:5 107 258", ""},
      {"set canopen:5 error 139", ""},
      {"@", "t08588BFF810202010000;"},
      SDO("4001100000000000", "4F01100081000000"),
      SDO("4003100100000000", "430310018BFF0000"),
      SDO("4003100200000000", "8003100224000008"),
      {"set canopen:5 error 0", ""},
      {"@", "t08580000000000000000;"}}},
    {TEC ",2060=50",
     {OPEN,
      {"advance 40s", ""},
      SDO("4001100000000000", "4F01100000000000"),
      {"advance 40s", ""},
      {"@", ""},
      {"advance 40s", ""},
      {"@", "t085809FF810100000000;"}}},
};

START_TEST(a_node_follows_its_story)
{
    play(&stories[_i]);
}
END_TEST

START_TEST(a_tec_has_as_many_objects_as_the_vendors_list)
{
    struct sim_line *const line = sim_start("--detached " TEC);
    unsigned count = 0;

    ask_adapter(line, "S8 O");
    for (unsigned index = 0x2000; index < 0x6000; index++) {
        const char *const answer =
            ask_adapter(line, "t605840%02X%02X0100000000", index & 0xFF, index >> 8);

        count += strncmp(answer, "t585843", 7) == 0;
    }
    ck_assert_uint_eq(count, 291);
    sim_stop(line);
}
END_TEST

/* The indices that do not follow from their neighbours. */
static const struct {
    const char *devices;
    unsigned index;
    unsigned id;
} objects[] = {
    {TEC, 0x200C, 112},   {TEC, 0x200F, 115},   {TEC, 0x2066, 202},   {TEC, 0x2211, 1111},
    {TEC, 0x2B24, 51024}, {TEC, 0x2E02, 6402},  {TEC, 0x2E55, 6055},  {TEC, 0x3023, 6023},
    {TEC, 0x4201, 52201}, {TEC, 0x4300, 53001}, {TEC, 0x4484, 53184}, {LDD, 0x2016, 1106},
    {LDD, 0x2053, 1404},  {LDD, 0x2073, 1601},  {LDD, 0x2143, 1202},  {LDD, 0x2145, 1200},
    {LDD, 0x2166, 1066},  {LDD, 0x2203, 1213},  {LDD, 0x2460, 2060},  {LDD, 0x2520, 3121},
    {LDD, 0x2623, 2033},  {LDD, 0x2629, 2021},  {LDD, 0x2662, 4062},  {LDD, 0x2702, 1501},
    {LDD, 0x2715, 123},   {LDD, 0x2804, 5011},  {LDD, 0x2829, 5101},  {LDD, 0x2A21, 6321},
};

START_TEST(an_index_leads_to_its_parameter)
{
    char text[64];

    snprintf(text, sizeof text, "--detached %s", objects[_i].devices);

    struct sim_line *const line = sim_start(text);
    ask_adapter(line, "S8 O t605823%02X%02X0100000000", objects[_i].index & 0xFF,
                objects[_i].index >> 8);
    snprintf(text, sizeof text, "canopen:5 %u:1=0", objects[_i].id);
    ASSERT_CONTAINS(sim_do(line, "changes all"), text);
    sim_stop(line);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, a_node_follows_its_story, stories);
    tcase_add_test(tests, a_tec_has_as_many_objects_as_the_vendors_list);
    ADD_TABLE_TEST(tests, an_index_leads_to_its_parameter, objects);
}
