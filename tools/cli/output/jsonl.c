/* JSON lines, with Jansson. */
#include "tools/cli/output/jsonl.h"

#include "tools/cli/output/report.h"
#include "tools/cli/output/terminal.h"
#include "tools/common/clock.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

json_t *jsonl_text(const char *text)
{
    if (!text)
        return json_null();

    char *const copy = strdup(text);
    json_t *const string = copy ? json_string(terminal_make_safe(copy)) : NULL;
    free(copy);
    return string;
}

json_t *jsonl_number(double value)
{
    char text[SENSORHAL_NUMBER_SIZE];

    if (!isfinite(value))
        return json_null();
    if (fabs(value) <= 0x1p53 && value == trunc(value))
        return json_integer((json_int_t)value);
    /* The double that is nearest to the short text prints as that text at DBL_DIG digits. */
    return json_real(strtod(sensorhal_number_format(value, 0, text), NULL));
}

json_t *jsonl_time(int64_t time_ns)
{
    char text[UTC_TIME_SIZE];

    return time_ns == 0 ? json_null() : json_string(utc_format(time_ns, text));
}

int jsonl_write(json_t *object, FILE *out)
{
    char *const line = json_dumps(object, JSON_COMPACT | JSON_REAL_PRECISION(DBL_DIG));

    json_decref(object);
    if (!line)
        return report_out_of_memory();
    fprintf(out, "%s\n", line);
    free(line);
    return EXIT_DONE;
}

int jsonl_print(json_t *object)
{
    return jsonl_write(object, stdout);
}
