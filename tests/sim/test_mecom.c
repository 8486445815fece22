/* Simulated MeCom devices: what they answer, what they refuse, and how they behave. */
#include "tests/sim/host.h"

#include <stdio.h>

static const struct story stories[] = {
    /* The examples of document 5117E. */
    {"tec,1000=22.34", {{">?VR03E801", "41B2B852"}, {">?VX0103E801", "41B2B852"}}},
    {"tec,channels=1,1000=34.99051",
     {{">?VM03E801", "00010100000001FF8000007F800000420BF648"},
      {">?VL0BB801", "00C3888000447A0000"}}},
    {"tec,6024=Temp:\\x20{1000;1;3;8}°C",
     {{">?VB178801000000000100", "00150054656D703A207B313030303B313B333B387DB04300"},
      {">VB17880100000000000C0148656C6C6F20576F726C6400", "ACK"},
      {"get mecom:2 6024", "Hello World"},
      {"changes mecom:2", "VB 6024:1"}}},

    /* Each error code for its cause. */
    {"tec",
     {{">XY", "+01"},
      {">?VR03E8", "+04"},
      {">?VR178801", "+04"},
      {">?VX0203E80104D201", "+05"},
      {">VS03E80141C80000", "+06"},
      {">VS0BB80144FA0000", "+07"},
      {">VS0BB8017FC00000", "+07"},
      {">?VR03E803", "+08"},
      {">VB178801000000000001004100", "+07"},
      {"get mecom:2 3000", "25"},
      {"changes mecom:2",
       "1000:1=25 refused; 3000:1=2000 refused; 3000:1=nan refused; VB 6024:1 refused"}}},
    {"tec,without=?VX,without=1001",
     {{">?VX0103E801", "+01"}, {">?VR03E901", "+05"}, {">?VR0BB801", "41C80000"}}},
    {"ldd:2",
     {{">ES", "+01"},
      {">SA00000000000000000007", "+01"},
      {">?VR007301", "+05"},
      {"get mecom:2 120", "0"}}},
    {"ldd:2,as-printed=on", {{">?VMC74C01", "00*"}, {">?VM0FDC01", "01*"}}},
    {"rmm:2", {{">?IF", "8170-RMM-1182 SW G01"}, {"get mecom:2 3001:2", "nan"}}},
    {"ldd-112x:2", {{">?VR0BE001", "00000002"}, {">?VR080301", "+05"}}},
    {"tec,extras=on,page=2",
     {{">?VREA6001", "3FB999999999999A"},
      {">?VREA6201", "FFFFFFF9"},
      {"set mecom:2 60010 1 2 255", ""},
      {">?VBEA6A0100000000FFFF", "0002010102"},
      {">?VBEA6A0100000002FFFF", "000100FF"}}},
    {"tec,rounding=on", {{">VS0BB8013F800000", "ACK"}, {"get mecom:2 3000", "0.9997*"}}},

    /* An emergency stop holds until a reset, which loses what was not saved. */
    {"tec,restart-time=1h",
     {{">VS0BB80141F00000", "ACK"},
      {">ES", "ACK"},
      {"get mecom:2 104", "3"},
      {"get mecom:2 105", "11"},
      {">RS", "ACK"},
      {"advance 1s", ""},
      {">?IF", "silence"},
      {"advance 1h", ""},
      {">?VR006901", "00000000"},
      {"get mecom:2 3000", "25"},
      {"count mecom:2 reboots", "1"},
      {"changes mecom:2", "3000:1=30; ES; RS"}}},
    {"tec,save-time=1h",
     {{">VS0BB80141F00000", "ACK"},
      {">SP", "ACK"},
      {"get mecom:2 109", "1"},
      {"advance 1h", ""},
      {"get mecom:2 109", "0"},
      {"reboot mecom:2", ""},
      {"get mecom:2 3000", "30"},
      {"count mecom:2 flash", "1"}}},
    {"tec,save-fails=on", {{">SP", "ACK"}, {"advance 1s", ""}, {"get mecom:2 105", "22"}}},
    {"tec,2060=30", {{">?IF", "8065*"}, {"advance 31s", ""}, {"get mecom:2 105", "9"}}},
    {"tec-old",
     {{">SP", "+01"},
      {"get mecom:2 2000", "2"},
      {"set mecom:2 3000 20", ""},
      {"advance 1s", ""},
      {"count mecom:2 flash", "0"},
      {">VS0BB80141F00000", "ACK"},
      {"advance 1s", ""},
      {"set mecom:2 108 1", ""},
      {">VS0BB80141C80000", "ACK"},
      {"advance 1s", ""},
      {"count mecom:2 flash", "1"}}},

    /* Address and rate. */
    {"tec,serial=112",
     {{">SA00000462000000710007", "silence"},
      {">SA00000462000000700007", "ACK"},
      {">?IF", "silence"},
      {"changes mecom:7", "SA 7"}}},
    {"tec",
     {{">CS000F4240", "ACK"},
      {"advance 6s", ""},
      {"get mecom:2 baud", "57600"},
      {"changes mecom:2", "CS 1000000"}}},
    {"tec", {{"set mecom:2 baud 9600", ""}, {"reboot mecom:2", ""}, {">?IF", "silence"}}},

    /* Settings, and readings that are held. */
    {"tec,3000=30,model=1091,firmware=6.01",
     {{"get mecom:2 3000", "30"},
      {"get mecom:2 103", "601"},
      {"get mecom:2 102", "1002"},
      {">?VR0BB802", "+08"}}},
    {"tec",
     {{"set mecom:2 1000:1 42.5", ""},
      {"advance 10s", ""},
      {"get mecom:2 1000", "42.5"},
      {"release mecom:2 1000:1", ""},
      {"get mecom:2 1000", "2*"},
      {"freeze all", ""},
      {"advance 10s", ""},
      {"get mecom:2 1000:2", "21000.25"}}},

    /* Auto-tuning, with the controller off and on. */
    {"tec",
     {{">VSC7380100000001", "ACK"},
      {"get mecom:2 51020", "10"},
      {"set mecom:2 2010 1", ""},
      {">VSC7380100000001", "ACK"},
      {"advance 3s", ""},
      {"get mecom:2 51020", "4"},
      {"get mecom:2 51021", "100"}}},

    /* A firmware update whose image is "123456789", the check input of CRC-32. */
    {"tec",
     {{">?BC00000001", "00000000"},
      {"advance 1s", ""},
      {">?BC00000002", "00000001"},
      {"advance 1s", ""},
      {">?BS00000028:090000003132333435363738391A:00000001FF", "00000003"},
      {"advance 1s", ""},
      {">?BC00000004", "00000007"},
      {"advance 11s", ""},
      {"get mecom:2 firmware", "6.10"},
      {"get mecom:2 image", "9 CBF43926"}}},
    {"tec",
     {{">?BC00000001", "00000000"},
      {"advance 1s", ""},
      {">?BC00000002", "00000001"},
      {"advance 1s", ""},
      {">?BS0000001D:090000003132333435363738391B", "0000001B"},
      {">?BC00000004", "0000001B"},
      {"count mecom:2 reboots", "0"}}},
    {"tec,refused-setting=BAD", {{">?SDGOOD", "0"}, {">?SDABADONE", "1"}}},
};

START_TEST(a_device_follows_its_story)
{
    play(&stories[_i]);
}
END_TEST

START_TEST(a_temperature_follows_its_target_only_while_enabled)
{
    struct sim_line *const line = sim_start("--detached tec ldd-tec:3");

    sim_do(line, "advance 30s");
    ck_assert_double_eq_tol(sim_number(line, "get mecom:2 1000"), 22, 0.01);
    ck_assert_str_eq(ask_mecom(line, 2, "VS07DA0100000001"), "ACK");
    ck_assert_str_eq(ask_mecom(line, 3, "VS07D00100000001"), "ACK");
    sim_do(line, "advance 30s");
    ck_assert_double_eq_tol(sim_number(line, "get mecom:2 1000:1"), 25, 0.01);
    ck_assert_double_eq_tol(sim_number(line, "get mecom:2 1000:2"), 22, 0.01);
    ck_assert_double_eq_tol(sim_number(line, "get mecom:3 1000"), 25, 0.01);
    ck_assert_str_eq(sim_do(line, "get mecom:2 1200"), "2");
    ck_assert_str_eq(sim_do(line, "get mecom:3 1050"), "2");
    ck_assert_str_eq(ask_mecom(line, 2, "ES"), "ACK");
    sim_do(line, "advance 10min");
    ck_assert_double_eq_tol(sim_number(line, "get mecom:2 1000"), 22, 0.01);
    sim_stop(line);
}
END_TEST

START_TEST(a_laser_keeps_to_its_slope_and_limit)
{
    struct sim_line *const line = sim_start("--detached ldd,2102=1,2122=0.8,2113=0.0001,2100=1");

    sim_do(line, "advance 5000s");
    ck_assert_double_eq_tol(sim_number(line, "get mecom:1 1100"), 0.5, 0.02);
    sim_do(line, "advance 5000s");
    ck_assert_double_eq_tol(sim_number(line, "get mecom:1 1100"), 0.8, 1e-6);
    ck_assert_double_gt(sim_number(line, "get mecom:1 1600"), 0);
    ck_assert_str_eq(ask_mecom(line, 1, "VS08340100000000"), "ACK");
    ck_assert_str_eq(sim_do(line, "get mecom:1 1100"), "0");
    sim_stop(line);
}
END_TEST

START_TEST(a_bulk_read_takes_fifty_values_and_no_more)
{
    struct sim_line *const line = sim_start("--detached tec");
    char ids[51 * 6 + 1];

    for (size_t i = 0; i < 51; i++)
        snprintf(ids + 6 * i, 7, "0BB801");
    ck_assert_uint_eq(strlen(ask_mecom(line, 2, "?VX32%.300s", ids)), 400);
    ck_assert_str_eq(ask_mecom(line, 2, "?VX33%s", ids), "+04");
    ck_assert_str_eq(sim_do(line, "count mecom:2 values"), "50");
    ck_assert_str_eq(sim_do(line, "count mecom:2 ?VX"), "2");
    sim_stop(line);
}
END_TEST

START_TEST(a_lookup_table_is_loaded_checked_and_run)
{
    /* As the MeComPyAPI client encodes it: ramp to 42.5 °C, wait for 30 s, ramp to -5 °C. */
    static const char table[] = "0000000001000000040200000000000001000000"
                                "00002A420800000000000000050100003075000001010000"
                                "0000A0C00001000001000000FE00000057410BE2";
    struct sim_line *const line = sim_start("--detached tec,52010=1");

    ck_assert_str_eq(ask_mecom(line, 2, "?LT100000000%s%0384d", table, 0), "1");
    ck_assert_str_eq(ask_mecom(line, 2, "?LT100000000%s%0384d", table, 0), "2");
    ck_assert_str_eq(ask_mecom(line, 2, "?LT2"), "1");
    ck_assert_str_eq(ask_mecom(line, 2, "?LT2"), "0");
    ck_assert_str_eq(sim_do(line, "get mecom:2 table"), table);
    ck_assert_str_eq(ask_mecom(line, 2, "VSCB200100000001"), "ACK");
    sim_do(line, "advance 5min");
    ck_assert_double_eq_tol(sim_number(line, "get mecom:2 1000"), -5, 0.01);
    sim_stop(line);
}
END_TEST

START_TEST(broadcasts_reach_every_device)
{
    struct sim_line *const line = sim_start("--detached tec:2 tec:3");

    ck_assert_str_eq(ask_mecom(line, 255, "ES"), "silence");
    ck_assert_str_eq(ask_mecom(line, 0, "SP"), "garbage");
    ck_assert_str_eq(sim_do(line, "changes all clear"),
                     "mecom:2 ES; mecom:3 ES; mecom:2 SP; mecom:3 SP");
    ck_assert_str_eq(sim_do(line, "changes all"), "");
    sim_do(line, "mute mecom:3");
    ck_assert_str_eq(ask_mecom(line, 0, "SP"), "ACK");
    ck_assert_str_eq(sim_do(line, "changes mecom:3"), "");
    sim_stop(line);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, a_device_follows_its_story, stories);
    tcase_add_test(tests, a_temperature_follows_its_target_only_while_enabled);
    tcase_add_test(tests, a_laser_keeps_to_its_slope_and_limit);
    tcase_add_test(tests, a_bulk_read_takes_fifty_values_and_no_more);
    tcase_add_test(tests, a_lookup_table_is_loaded_checked_and_run);
    tcase_add_test(tests, broadcasts_reach_every_device);
}
