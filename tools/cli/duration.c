/* Options whose value is a duration. */
#include "tools/cli/command.h"

#include "tools/cli/clock.h"

#include <sensorhal.h>

bool option_duration(const struct invocation *call, const char *name, int64_t *value_ns)
{
    const char *const text = option_text(call, name);
    sensorhal_error error;

    if (!text || sensorhal_duration_parse(text, NS_PER_S, value_ns, &error) == SENSORHAL_OK)
        return true;
    usage_error(call, "--%s: %s", name, error.message);
    return false;
}
