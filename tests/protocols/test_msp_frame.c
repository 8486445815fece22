/* The MSP codec, against the vendor's example transaction and with random streams. */
#include "protocols/crc16.h"
#include "protocols/msp/frame.h"
#include "tests/support/random.h"
#include "tests/support/suite.h"

static const uint8_t command_bytes[] = {0x80, 0x01, 0x00, 0x03, 0x28, 0x04, 0x80, 0x00, 0x00,
                                        0x00, 0xD5, 0x21, 0x03, 0x80, 0x80, 0x28, 0xF0, 0x2A};
static const uint8_t response_bytes[] = {0x40, 0x01, 0x08, 0x28, 0x03, 0x04, 0x80, 0x00, 0x00,
                                         0x00, 0x8A, 0x40, 0x00, 0x01, 0x02, 0x00, 0x91, 0x7F,
                                         0x00, 0x42, 0x28, 0xF0, 0x2A, 0x03, 0x80, 0x80};

static void assert_same(const struct msp_frame *a, const struct msp_frame *b)
{
    ck_assert(a->kind == b->kind && a->source == b->source && a->destination == b->destination &&
              memcmp(a->command, b->command, 3) == 0 && a->status == b->status &&
              a->extended == b->extended && memcmp(&a->from, &b->from, 3) == 0 &&
              memcmp(&a->to, &b->to, 3) == 0 && a->data_size == b->data_size &&
              (a->data_size == 0 || memcmp(a->data, b->data, a->data_size) == 0));
}

static void assert_codes_as(const struct msp_frame *frame, const uint8_t *wire, size_t size)
{
    uint8_t bytes[MSP_FRAME_MAX];
    struct msp_frame decoded;
    size_t used;

    ck_assert_uint_eq(msp_encode(frame, bytes, size - 1), 0);
    ck_assert_uint_eq(msp_encode(frame, bytes, sizeof bytes), size);
    ck_assert_mem_eq(bytes, wire, size);
    ck_assert(msp_decode(wire, size, &decoded, &used));
    ck_assert_uint_eq(used, size);
    assert_same(&decoded, frame);
}

START_TEST(the_crc_has_the_guides_check_value)
{
    ck_assert_uint_eq(crc16(0, (const uint8_t *)"123456789", 9), 0x31C3);
}
END_TEST

START_TEST(the_known_command_encodes_and_decodes)
{
    const struct msp_frame command = {
        .kind = MSP_COMMAND,
        .source = 0x03,
        .destination = 0x28,
        .command = {0x04, 0x80, 0x00},
        .extended = true,
        .from = {0x03, 0x80, 0x80},
        .to = {0x28, 0xF0, 0x2A},
    };

    assert_codes_as(&command, command_bytes, sizeof command_bytes);
}
END_TEST

START_TEST(the_known_response_encodes_and_decodes)
{
    uint8_t data[8] = {0x00, 0x01, 0x02, 0x00};
    const struct msp_frame response = {
        .kind = MSP_RESPONSE,
        .source = 0x28,
        .destination = 0x03,
        .command = {0x04, 0x80, 0x00},
        .extended = true,
        .from = {0x28, 0xF0, 0x2A},
        .to = {0x03, 0x80, 0x80},
        .data = data,
        .data_size = sizeof data,
    };

    msp_put_float(data + 4, 32.1245766F);
    assert_codes_as(&response, response_bytes, sizeof response_bytes);
    ck_assert_float_eq(msp_get_float(response_bytes + 16), 32.1245766F);
}
END_TEST

START_TEST(no_flipped_bit_passes)
{
    for (size_t bit = 0; bit < 8 * sizeof response_bytes; bit++) {
        uint8_t bytes[sizeof response_bytes];
        struct msp_frame frame;
        size_t used;

        memcpy(bytes, response_bytes, sizeof bytes);
        bytes[bit / 8] ^= (uint8_t)(1U << bit % 8);
        ck_assert(!msp_decode(bytes, sizeof bytes, &frame, &used));
    }
}
END_TEST

START_TEST(a_false_start_of_a_long_frame_hides_nothing)
{
    uint8_t bytes[3 + sizeof response_bytes] = {0x40, 0x00, 0xFF};
    struct msp_frame frame;
    size_t used;

    memcpy(bytes + 3, response_bytes, sizeof response_bytes);
    ck_assert(msp_decode(bytes, sizeof bytes, &frame, &used));
    ck_assert_uint_eq(used, sizeof bytes);
    ck_assert_uint_eq(frame.data_size, 8);
}
END_TEST

/* Half of these bytes are ones that start a frame. */
static uint8_t awkward_byte(uint64_t *seed)
{
    static const uint8_t starts[] = {0x40, 0x80, 0x00, 0x01};

    return random_below(seed, 2) ? starts[random_below(seed, 4)] : (uint8_t)random_below(seed, 256);
}

START_TEST(random_frames_survive_noise_and_chunking)
{
    uint64_t seed = (uint64_t)_i;

    for (int round = 0; round < 500; round++) {
        uint8_t stream[60 + MSP_FRAME_MAX];
        uint8_t data[MSP_DATA_MAX];
        size_t size = random_below(&seed, 60);
        struct msp_frame sent = {.data = data};

        sent.kind = random_below(&seed, 2) ? MSP_COMMAND : MSP_RESPONSE;
        sent.source = sent.command[2] = awkward_byte(&seed);
        sent.destination = sent.command[1] = awkward_byte(&seed);
        sent.status = sent.command[0] = awkward_byte(&seed);
        sent.data_size = (uint8_t)random_below(&seed, 256);
        sent.extended = random_below(&seed, 2);
        if (sent.extended) {
            sent.from = (struct msp_node){awkward_byte(&seed), 0x80, 0x11};
            sent.to = (struct msp_node){0x22, 0xF0, awkward_byte(&seed)};
        }
        for (size_t i = 0; i < sent.data_size; i++)
            data[i] = awkward_byte(&seed);
        for (size_t i = 0; i < size; i++)
            stream[i] = awkward_byte(&seed);
        size += msp_encode(&sent, stream + size, sizeof stream - size);

        struct msp_frame frame;
        size_t start = 0;
        bool found = false;
        for (size_t end = 0; !found && end < size;) {
            size_t used;

            end += 1 + random_below(&seed, (uint32_t)(size - end));
            found = msp_decode(stream + start, end - start, &frame, &used);
            start += used;
        }
        ck_assert(found && start == size);
        assert_same(&frame, &sent);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_crc_has_the_guides_check_value);
    tcase_add_test(tests, the_known_command_encodes_and_decodes);
    tcase_add_test(tests, the_known_response_encodes_and_decodes);
    tcase_add_test(tests, no_flipped_bit_passes);
    tcase_add_test(tests, a_false_start_of_a_long_frame_hides_nothing);
    tcase_add_loop_test(tests, random_frames_survive_noise_and_chunking, 1, 5);
}
