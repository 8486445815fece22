/* Any bytes as a lookup table: a profile ends in its CRC, and a waveform has finite samples. */
#include "devices/meerstetter/tec/profile.h"
#include "protocols/float_bits.h"
#include "tests/fuzz/source.h"

#include <math.h>

static bool try_table(struct source *source)
{
    sensorhal_mecom_table *table;

    if (table_parse(source, &table) != SENSORHAL_OK)
        return false;
    REQUIRE(table->count > 0);
    for (size_t i = 0; i < table->count; i++) {
        const uint64_t bits = table->items[i].bits;

        if (strcmp(sensorhal_mecom_table_kind(table), "profile") == 0)
            REQUIRE((record_unpack(bits).instruction == END_OF_FILE) == (i == table->count - 1));
        else
            REQUIRE(i < 1000 && isfinite(float_from_bits((uint32_t)bits)));
    }
    sensorhal_mecom_table_close(table);
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    return try_as_file(data, size, try_table);
}
