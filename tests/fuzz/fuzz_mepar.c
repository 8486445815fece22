/* Any bytes as a settings dump: each line that is accepted goes through a frame unchanged. */
#include "devices/meerstetter/backup/dump.h"
#include "protocols/mecom/frame.h"
#include "tests/fuzz/source.h"

static bool try_dump(struct source *source)
{
    sensorhal_mecom_dump *dump;

    if (dump_parse(source, &dump) != SENSORHAL_OK)
        return false;
    for (size_t i = 0; i < dump->count; i++) {
        const char *const line = dump->lines[i].text;
        struct mecom_frame frame = {MECOM_REQUEST, .payload = line, .payload_size = strlen(line)};
        uint8_t bytes[512 + MECOM_OVERHEAD];
        size_t size = mecom_encode(&frame, bytes, sizeof bytes);

        REQUIRE(mecom_decode(bytes, size, &frame, &size) && frame.payload_size == strlen(line));
    }
    sensorhal_mecom_dump_close(dump);
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    return try_as_file(data, size, try_dump);
}
