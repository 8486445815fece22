/*
 * Any bytes as a MeCom stream. Each frame that is found must encode back to the bytes that it came
 * from, and a good frame that follows must be found whatever came before it.
 */
#include "protocols/mecom/frame.h"
#include "tests/fuzz/require.h"

#include <string.h>

static const char good[] = "!0015AB41CD2F28D5C2\r";

static void check_frame(struct mecom_frame frame, const uint8_t *end)
{
    uint8_t again[MECOM_FRAME_MAX];
    const size_t size = mecom_encode(&frame, again, sizeof again);
    const uint8_t *const start = end - size;

    /* A request may have had one of the older marks, which the CRC covers. */
    REQUIRE(size == frame.payload_size + MECOM_OVERHEAD);
    REQUIRE(memcmp(again, start, size) == 0 || (frame.kind == MECOM_REQUEST && *start != '#'));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const size_t total = size + 2 * strlen(good);
    const size_t step = size > 0 ? (size_t)data[0] + 1 : 1;
    uint8_t *const stream = malloc(total + 1);
    struct mecom_frame frame;
    size_t last_end = 0;
    size_t used;

    /* Twice, since the input may be made to have a good CRC together with the first. */
    memcpy(stream, data, size);
    memcpy(stream + size, good, sizeof good);
    memcpy(stream + size + strlen(good), good, sizeof good);
    for (size_t start = 0, end = 0; end < total;) {
        end = end + step < total ? end + step : total;
        for (bool found = true; found; start += used) {
            found = mecom_decode(stream + start, end - start, &frame, &used);
            REQUIRE(used <= end - start);
            if (found) {
                last_end = start + used;
                check_frame(frame, stream + last_end);
            }
        }
        REQUIRE(end - start < MECOM_FRAME_MAX);
    }
    REQUIRE(last_end == total);
    free(stream);
    return 0;
}
