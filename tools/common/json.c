/* Values as JSON, with Jansson. */
#include "tools/common/json.h"

#include "tools/common/clock.h"
#include "tools/common/text.h"

#include <math.h>
#include <sensorhal.h>
#include <stdlib.h>
#include <string.h>

json_t *to_json_text(const char *text)
{
    if (!text)
        return json_null();

    char *const copy = strdup(text);
    json_t *const string = copy ? json_string(make_safe(copy)) : NULL;
    free(copy);
    return string;
}

json_t *to_json_number(double value)
{
    char text[SENSORHAL_NUMBER_SIZE];

    if (!isfinite(value))
        return json_null();
    if (fabs(value) <= 0x1p53 && value == trunc(value))
        return json_integer((json_int_t)value);
    /* The double that is nearest to the short text prints as that text at DBL_DIG digits. */
    return json_real(strtod(sensorhal_number_format(value, 0, text), NULL));
}

json_t *to_json_time(int64_t time_ns)
{
    char text[UTC_TEXT_SIZE];

    return time_ns == 0 ? json_null() : json_string(utc_text(time_ns, text));
}
