/* Any bytes as the file of an audit: the simulator gains one device, or names the file. */
#include "lib/base/text.h"
#include "tests/fuzz/require.h"
#include "tools/sim/line/replay.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct rack rack = {.baud = 57600};
    char text[512] = "";
    struct sim_reply reply = {text, sizeof text, 0};
    struct textfile file;

    if (textfile_decode("file", data, size, &file, NULL) == SENSORHAL_OK) {
        const bool played = replay_text(&rack, "file", &file, &reply);

        REQUIRE(rack.count == (played ? 1 : 0) && (played || text_after(text, "file:")));
    }
    rack_clear(&rack);
    textfile_free(&file);
    return 0;
}
