/* What each of the simulator's faults does to the bytes, and which requests it strikes. */
#include "tests/sim/host.h"
#include "tests/support/random.h"

#define REQUEST "#0115AA?IF257D\r"
#define ANSWER "!0115AA8065-TEC SW G01     342D\r"
#define WRITE ">VS0BB80141F00000"

enum { ANSWER_SIZE = sizeof ANSWER - 1, ROOM = 256, TRIES = 200 };

static const struct story stories[] = {
    {"tec",
     {{"fault lose mecom:2 on=VS count=1", ""},
      {">?VR0BB801", "41C80000"},
      {WRITE, "silence"},
      {"changes mecom:2", "3000:1=30"},
      {WRITE, "ACK"},
      {"count mecom:2 faults", "1"}}},
    {"tec", {{"fault ignore", ""}, {WRITE, "silence"}, {"changes mecom:2", ""}}},
    {"tec m330",
     {{"fault busy", ""},
      {WRITE, "+02"},
      {"=03110019", "01:"},
      {"heal", ""},
      {"fault refuse code=0x14", ""},
      {WRITE, "+14"},
      {"=03110019", "14:"},
      {"get mecom:2 3000", "25"},
      {"get msp:0x40 p1.unit", "0"}}},
    {"tec m330",
     {{"fault short count=2", ""},
      {"fault long", ""},
      {">?VR0BB801", "41C800"},
      {"=061000", "00:"},
      {">?VR0BB801", "41C8000000"},
      {"=061000", "00:4100"}}},
    {"tec m330",
     {{"fault mismatch count=2", ""},
      {"fault stranger count=2", ""},
      {">?IF", "garbage"},
      {"=041000", "garbage"},
      {">?IF", "garbage"},
      {"=041000", "garbage"},
      {">?IF", "8065*"}}},
    {"tec tec:3 m330",
     {{"fault lose mecom:3", ""},
      {"fault lose rate=0", ""},
      {"fault busy on=VS0BB9", ""},
      {"fault busy on=recal", ""},
      {"fault ignore on=VS0BB8 skip=1 count=1", ""},
      {WRITE, "ACK"},
      {WRITE, "silence"},
      {WRITE, "ACK"},
      {"=061000", "00:41"},
      {"=061300 0000", "01:"}}},
    {"tec",
     {{"babble on", ""}, {WRITE, "garbage"}, {"changes all", ""}, {"heal", ""}, {WRITE, "ACK"}}},
};

START_TEST(a_fault_follows_its_story)
{
    play(&stories[_i]);
}
END_TEST

static size_t exchange(struct sim_line *line, const char *request, char answer[ROOM])
{
    const size_t size = sim_line_exchange(line, (const uint8_t *)request, strlen(request),
                                          (uint8_t *)answer, ROOM - 1);

    answer[size] = '\0';
    return size;
}

static bool has_one_bit_flipped(const char *answer, size_t size)
{
    int flips = 0;

    for (size_t i = 0; i < ANSWER_SIZE; i++)
        flips += __builtin_popcount((uint8_t)(answer[i] ^ ANSWER[i]));
    return size == ANSWER_SIZE && flips == 1;
}

static bool lacks_its_end(const char *answer, size_t size)
{
    return size > 0 && size < ANSWER_SIZE && memcmp(answer, ANSWER, size) == 0;
}

static bool follows_noise(const char *answer, size_t size)
{
    return size > ANSWER_SIZE && strcmp(answer + size - ANSWER_SIZE, ANSWER) == 0;
}

static bool comes_twice(const char *answer, size_t size)
{
    return size > 0 && strcmp(answer, ANSWER ANSWER) == 0;
}

static bool follows_the_request(const char *answer, size_t size)
{
    return size > 0 && strcmp(answer, REQUEST ANSWER) == 0;
}

static bool has_a_good_crc(const char *answer, size_t size)
{
    struct mecom_frame frame;
    size_t used;

    return mecom_decode((const uint8_t *)answer, size, &frame, &used) &&
           frame.kind == MECOM_ANSWER && strcmp(answer, ANSWER) != 0;
}

static const struct {
    const char *command;
    bool (*holds)(const char *answer, size_t size);
} effects[] = {
    {"fault corrupt", has_one_bit_flipped}, {"fault truncate", lacks_its_end},
    {"fault noise", follows_noise},         {"fault duplicate", comes_twice},
    {"echo on", follows_the_request},       {"fault mismatch", has_a_good_crc},
    {"fault stranger", has_a_good_crc},
};

START_TEST(a_fault_changes_the_bytes_until_it_is_healed)
{
    struct sim_line *const line = sim_start("--detached tec:1");
    char answer[ROOM] = "";

    sim_do(line, "%s", effects[_i].command);
    for (int i = 0; i < TRIES; i++)
        ck_assert(effects[_i].holds(answer, exchange(line, REQUEST, answer)));
    sim_do(line, "heal");
    exchange(line, REQUEST, answer);
    ck_assert_str_eq(answer, ANSWER);
    sim_stop(line);
}
END_TEST

START_TEST(damage_strikes_at_its_rate_and_repeats_with_the_seed)
{
    struct sim_line *const lines[] = {sim_start("--detached tec:1"), sim_start("--detached tec:1")};
    char answers[2][ROOM];
    int lost = 0;

    sim_do(lines[0], "fault damage rate=0.2");
    sim_do(lines[1], "fault damage rate=0.2");
    for (int i = 0; i < 4000; i++) {
        const size_t size = exchange(lines[0], REQUEST, answers[0]);

        ck_assert(exchange(lines[1], REQUEST, answers[1]) == size &&
                  memcmp(answers[0], answers[1], size) == 0);
        lost += size == 0;
    }

    /* Both within four standard deviations. */
    ck_assert_double_eq_tol(sim_number(lines[0], "count all faults"), 800, 101);
    ck_assert_double_eq_tol(lost, 100, 40);
    sim_stop(lines[0]);
    sim_stop(lines[1]);
}
END_TEST

START_TEST(a_request_is_found_in_pieces_and_after_noise)
{
    struct sim_line *const line = sim_start("--detached tec:1");
    uint8_t noise[20000];
    char answer[ROOM];
    uint64_t seed = 1;

    for (size_t i = 0; i < sizeof noise; i++)
        noise[i] = (uint8_t)random_below(&seed, 256);
    ck_assert_uint_eq(sim_line_exchange(line, noise, sizeof noise, noise, sizeof noise), 0);
    ck_assert_uint_eq(exchange(line, "#0115AA?IF257E\r" ANSWER "#0115AA?I", answer), 0);
    exchange(line, "F257D\r" REQUEST, answer);
    ck_assert_str_eq(answer, ANSWER ANSWER);
    sim_stop(line);
}
END_TEST

/* Good frames with senseless content must neither crash a device nor go unanswered. */
START_TEST(any_well_framed_request_is_answered)
{
    static const char *const starts[] = {"?VR", "?VX01",     "VS", "?VM",
                                         "?VL", "?VBEA6A01", "VB", "VBEA6B01000000000001",
                                         "?BS", "?LT",       "?BC"};
    struct sim_line *const line =
        sim_start("--detached tec,extras=on m330,sensors=2,restart-time=0");
    uint64_t seed = 2;

    for (int i = 0; i < 3000; i++) {
        char digits[32] = "";

        for (size_t k = 0, size = 2 * (size_t)random_below(&seed, 13); k < size; k++)
            digits[k] = "00000000111234567ABF"[random_below(&seed, 20)];
        ck_assert_str_ne(ask_mecom(line, 2, "%s%s", starts[random_below(&seed, 11)], digits),
                         "silence");
        if (strlen(digits) < 6)
            continue;
        memcpy(digits, (const char[]){'0', "02346"[random_below(&seed, 5)]}, 2);
        ck_assert_int_eq(ask_msp(line, 0x40, digits)[2], ':');
    }
    sim_stop(line);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, a_fault_follows_its_story, stories);
    ADD_TABLE_TEST(tests, a_fault_changes_the_bytes_until_it_is_healed, effects);
    tcase_add_test(tests, damage_strikes_at_its_rate_and_repeats_with_the_seed);
    tcase_add_test(tests, a_request_is_found_in_pieces_and_after_noise);
    tcase_add_test(tests, any_well_framed_request_is_answered);
}
