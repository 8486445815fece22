/*
 * Any bytes as an MSP stream. Each frame that is found must encode back to what it came from, and
 * a good frame that follows must be found whatever came before it.
 */
#include "protocols/msp/frame.h"
#include "tests/fuzz/require.h"

#include <string.h>

enum { COUNTER_AT = 9 };

static const uint8_t good[] = {0x80, 0x01, 0x00, 0x03, 0x28, 0x04, 0x80, 0x00, 0x00,
                               0x00, 0xD5, 0x21, 0x03, 0x80, 0x80, 0x28, 0xF0, 0x2A};

static void check_frame(const struct msp_frame *frame, const uint8_t *end)
{
    uint8_t again[MSP_FRAME_MAX];
    const size_t size = msp_encode(frame, again, sizeof again);
    const uint8_t *const start = end - size;

    /* The counter is spare, so it is not kept. */
    REQUIRE(start + MSP_HEADER_SIZE == frame->data);
    REQUIRE(memcmp(again, start, start[COUNTER_AT] == 0 ? size : COUNTER_AT) == 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const size_t total = size + sizeof good;
    const size_t step = size > 0 ? (size_t)data[0] + 1 : 1;
    uint8_t *const stream = malloc(total);
    struct msp_frame frame;
    size_t last_end = 0;
    size_t used;

    memcpy(stream, data, size);
    memcpy(stream + size, good, sizeof good);
    for (size_t start = 0, end = 0; end < total;) {
        end = end + step < total ? end + step : total;
        for (bool found = true; found; start += used) {
            found = msp_decode(stream + start, end - start, &frame, &used);
            REQUIRE(used <= end - start);
            if (found) {
                last_end = start + used;
                check_frame(&frame, stream + last_end);
            }
        }
        REQUIRE(end - start < MSP_FRAME_MAX);
    }
    /* The input may be made to have a good CRC together with the start of that frame. */
    REQUIRE(last_end > size);
    free(stream);
    return 0;
}
