/* Any bytes as a HEX file: what is accepted has data, ends properly, and fits into packets. */
#include "devices/meerstetter/firmware/firmware.h"
#include "devices/meerstetter/firmware/hex.h"
#include "protocols/mecom/download.h"
#include "tests/fuzz/source.h"

static bool try_hex(struct source *source)
{
    sensorhal_mecom_firmware *firmware;
    const char *last = NULL;

    if (hex_parse(source, &firmware) != SENSORHAL_OK)
        return false;
    REQUIRE(firmware->size > 0 &&
            strspn(firmware->records, ":0123456789ABCDEF") == firmware->length);
    for (const char *record = firmware->records; record; record = strchr(record + 1, ':')) {
        REQUIRE(*record == ':' && strcspn(record + 1, ":") < MECOM_STREAM_MAX);
        last = record;
    }
    REQUIRE(last && text_after(last, ":00") && text_after(last + 7, "01"));
    sensorhal_mecom_firmware_close(firmware);
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    return try_as_file(data, size, try_hex);
}
