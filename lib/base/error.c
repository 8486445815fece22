/* Filling in a caller's sensorhal_error. */
#include "lib/base/error.h"

#include "lib/base/text.h"

#include <locale.h>
#include <string.h>

void error_set(sensorhal_error *error, sensorhal_status status, const char *format, ...)
{
    va_list arguments;

    if (!error)
        return;
    error->status = (int32_t)status;
    error->device_code = 0;
    va_start(arguments, format);
    text_vformat(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    /* Messages quote what users typed, and end up on terminals and in logs. */
    text_make_printable(error->message);
}

void error_prefix(sensorhal_error *error, const char *format, ...)
{
    char message[sizeof error->message];
    va_list arguments;

    if (!error)
        return;
    va_start(arguments, format);
    text_vformat(message, sizeof message, format, arguments);
    va_end(arguments);
    text_append(message, sizeof message, "%s", error->message);
    text_copy(error->message, sizeof error->message, message);
    text_make_printable(error->message);
}

void error_append(sensorhal_error *error, const char *format, ...)
{
    va_list arguments;

    if (!error)
        return;

    const size_t used = strlen(error->message);
    va_start(arguments, format);
    text_vformat(error->message + used, sizeof error->message - used, format, arguments);
    va_end(arguments);
    text_make_printable(error->message);
}

sensorhal_status error_restate(sensorhal_error *error, sensorhal_status status)
{
    if (error)
        error->status = (int32_t)status;
    return status;
}

const char *error_describe_errno(int number, char *buffer, size_t size)
{
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);

    if (!plain) {
        text_format(buffer, size, "system error %d", number);
        return buffer;
    }
    text_copy(buffer, size, strerror_l(number, plain));
    freelocale(plain);
    return buffer;
}
