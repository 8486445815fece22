/* The MeCom codec, against the vendor's example frames and with random streams. */
#include "protocols/float_bits.h"
#include "protocols/mecom/frame.h"
#include "tests/support/random.h"
#include "tests/support/suite.h"

static const struct example {
    const char *request;
    const char *answer;
    uint8_t address;
    uint16_t sequence;
    const char *question;
    const char *reply; /* NULL for an ACK. */
} examples[] = {
    {"#00BDE2RS9780\r", "!00BDE29780\r", 0, 0xBDE2, "RS", NULL},
    {"#0115AA?IF257D\r", "!0115AA8065-TEC SW G01     342D\r", 1, 0x15AA, "?IF",
     "8065-TEC SW G01     "},
    {"#0015AA?IF62AE\r", "!0015AA8065-TEC SW G01     7199\r", 0, 0x15AA, "?IF",
     "8065-TEC SW G01     "},
    {"#0015AB?VR0064018000\r", "!0015AB000004411DBD\r", 0, 0x15AB, "?VR006401", "00000441"},
    {"#0015AC?VR0066018125\r", "!0015AC000000706F2C\r", 0, 0x15AC, "?VR006601", "00000070"},
    {"#0015AEVS07DA01000000028F97\r", "!0015AE8F97\r", 0, 0x15AE, "VS07DA0100000002", NULL},
    {"#0015AB?VR03E801C21A\r", "!0015AB41CD2F28D5C2\r", 0, 0x15AB, "?VR03E801", "41CD2F28"},
    {"#0015B0VS0BB80141AE0000C482\r", "!0015B0C482\r", 0, 0x15B0, "VS0BB80141AE0000", NULL},
    {"#0015AC?VR04D2017BFE\r", "!0015AC+0532DA\r", 0, 0x15AC, "?VR04D201", "+05"},
    {"#001EF8?IFF1E4\r", "!001EF88144-LDD-130X G1    CED8\r", 0, 0x1EF8, "?IF",
     "8144-LDD-130X G1    "},
    {"#000F24?VR0064012B1A\r", "!000F2400000517EABE\r", 0, 0x0F24, "?VR006401", "00000517"},
};

static struct mecom_frame request_of(const struct example *example)
{
    return (struct mecom_frame){MECOM_REQUEST,     example->address,         example->sequence, 0,
                                example->question, strlen(example->question)};
}

static struct mecom_frame answer_of(const struct example *example, uint16_t request_crc)
{
    return (struct mecom_frame){example->reply ? MECOM_ANSWER : MECOM_ACK,
                                example->address,
                                example->sequence,
                                request_crc,
                                example->reply,
                                example->reply ? strlen(example->reply) : 0};
}

static void assert_same(const struct mecom_frame *a, const struct mecom_frame *b)
{
    ck_assert(a->kind == b->kind && a->address == b->address && a->sequence == b->sequence &&
              a->crc == b->crc && a->payload_size == b->payload_size &&
              (a->payload_size == 0 || memcmp(a->payload, b->payload, a->payload_size) == 0));
}

static void assert_codes_as(struct mecom_frame *frame, const char *wire)
{
    uint8_t bytes[64];
    struct mecom_frame decoded;
    size_t used;

    ck_assert_uint_eq(mecom_encode(frame, bytes, sizeof bytes), strlen(wire));
    ck_assert_mem_eq(bytes, wire, strlen(wire));
    ck_assert(mecom_decode((const uint8_t *)wire, strlen(wire), &decoded, &used));
    ck_assert_uint_eq(used, strlen(wire));
    assert_same(&decoded, frame);
}

START_TEST(known_frames_encode_and_decode)
{
    struct mecom_frame request = request_of(&examples[_i]);

    assert_codes_as(&request, examples[_i].request);

    struct mecom_frame answer = answer_of(&examples[_i], request.crc);
    assert_codes_as(&answer, examples[_i].answer);
}
END_TEST

START_TEST(no_flipped_bit_passes_for_the_answer)
{
    const struct example *example = &examples[_i];
    const size_t size = strlen(example->answer);
    struct mecom_frame request = request_of(example);
    uint8_t bytes[64];

    mecom_encode(&request, bytes, sizeof bytes);
    for (size_t bit = 0; bit < 8 * size; bit++) {
        struct mecom_frame frame;
        size_t used;

        memcpy(bytes, example->answer, size);
        bytes[bit / 8] ^= (uint8_t)(1U << bit % 8);
        if (mecom_decode(bytes, size, &frame, &used)) {
            ck_assert_int_eq(frame.kind, MECOM_ACK);
            ck_assert(frame.crc != request.crc || frame.sequence != request.sequence ||
                      frame.address != request.address);
        }
    }
}
END_TEST

START_TEST(values_and_errors_are_read)
{
    const struct mecom_frame refusal = {.kind = MECOM_ANSWER, .payload = "+05", .payload_size = 3};
    const struct mecom_frame data = {.kind = MECOM_ANSWER, .payload = "005", .payload_size = 3};
    uint64_t bits;
    uint8_t code;

    ck_assert(mecom_get_hex("41CD2F28", 8, &bits));
    ck_assert_float_eq(float_from_bits((uint32_t)bits), 25.648026F);
    ck_assert_uint_eq(float_to_bits(21.75F), 0x41AE0000);
    ck_assert(!mecom_get_hex("41CG", 4, &bits));
    ck_assert(mecom_is_error(&refusal, &code));
    ck_assert_uint_eq(code, 5);
    ck_assert(!mecom_is_error(&data, &code));
}
END_TEST

START_TEST(a_frame_that_does_not_fit_is_not_written)
{
    struct mecom_frame request = request_of(&examples[0]);
    uint8_t bytes[14];

    ck_assert_uint_eq(mecom_encode(&request, bytes, 13), 0);
    ck_assert_uint_eq(mecom_encode(&request, bytes, 14), 14);
}
END_TEST

START_TEST(endless_noise_is_let_go)
{
    static uint8_t bytes[2 * MECOM_FRAME_MAX];
    struct mecom_frame frame;
    size_t used;

    memset(bytes, '!', sizeof bytes);
    ck_assert(!mecom_decode(bytes, sizeof bytes, &frame, &used));
    ck_assert_uint_lt(sizeof bytes - used, MECOM_FRAME_MAX);
}
END_TEST

START_TEST(random_frames_survive_noise_and_chunking)
{
    uint64_t seed = (uint64_t)_i;

    for (int round = 0; round < 500; round++) {
        uint8_t stream[512];
        char payload[300];
        size_t size = random_below(&seed, 60);
        struct mecom_frame sent = {.payload = payload};

        sent.kind = (enum mecom_kind)random_below(&seed, 3);
        sent.address = (uint8_t)random_below(&seed, 256);
        sent.sequence = (uint16_t)random_below(&seed, 65536);
        sent.crc = (uint16_t)random_below(&seed, 65536);
        if (sent.kind != MECOM_ACK)
            sent.payload_size = 1 + random_below(&seed, sizeof payload);
        for (size_t i = 0; i < sent.payload_size; i++)
            payload[i] = (char)(' ' + random_below(&seed, 95));
        for (size_t i = 0; i < size; i++)
            stream[i] = random_below(&seed, 2) ? (uint8_t) "!#$\r0A"[random_below(&seed, 6)]
                                               : (uint8_t)random_below(&seed, 256);
        size += mecom_encode(&sent, stream + size, sizeof stream - size);

        struct mecom_frame frame;
        size_t start = 0;
        bool found = false;
        for (size_t end = 0; !found && end < size;) {
            size_t used;

            end += 1 + random_below(&seed, (uint32_t)(size - end));
            found = mecom_decode(stream + start, end - start, &frame, &used);
            start += used;
        }
        ck_assert(found && start == size);
        assert_same(&frame, &sent);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, known_frames_encode_and_decode, examples);
    ADD_TABLE_TEST(tests, no_flipped_bit_passes_for_the_answer, examples);
    tcase_add_test(tests, values_and_errors_are_read);
    tcase_add_test(tests, a_frame_that_does_not_fit_is_not_written);
    tcase_add_test(tests, endless_noise_is_let_go);
    tcase_add_loop_test(tests, random_frames_survive_noise_and_chunking, 1, 5);
}
