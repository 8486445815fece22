/*
 * Any bytes from a telnet server. What is quoted of them must be plain text, and escaped data must
 * come out as it went in.
 */
#include "lib/transport/parting.h"
#include "lib/transport/telnet.h"
#include "tests/fuzz/require.h"

static void decode_anything(const uint8_t *data, size_t size)
{
    struct telnet telnet = {0};
    struct parting parting = {0};
    sensorhal_error error = {0};

    for (size_t i = 0; i < size; i++) {
        if (telnet_decode(&telnet, data[i]) == TELNET_DATA)
            parting_hear(&parting, &data[i], 1);
        REQUIRE(telnet.size <= sizeof telnet.bytes);
    }
    parting_explain(&parting, &error);
    for (const char *at = error.message; *at; at++)
        REQUIRE(*at >= ' ' && *at <= '~');
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    uint8_t *const escaped = malloc(2 * size + 1);
    const size_t length = telnet_escape(data, size, escaped);
    struct telnet telnet = {0};
    size_t count = 0;

    for (size_t i = 0; i < length; i++) {
        if (telnet_decode(&telnet, escaped[i]) == TELNET_DATA)
            REQUIRE(count < size && escaped[i] == data[count++]);
    }
    REQUIRE(count == size);
    free(escaped);
    decode_anything(data, size);
    return 0;
}
