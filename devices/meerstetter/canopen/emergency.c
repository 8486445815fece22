/* What a Meerstetter device's own emergency messages say. */
#include "devices/meerstetter/canopen/emergency.h"

#include "lib/base/text.h"
#include "protocols/canopen/codes.h"

/* The code holds the device's error number, and the first byte of the data the instance. */
void emergency_explain(const struct emergency *emergency, char *text, size_t size)
{
    text_format(text, size, "error %u", (unsigned)(emergency->code - EMERGENCY_FIRST_OWN));
    if (emergency->has_data)
        text_append(text, size, " on instance %u", emergency->data[0]);
}
