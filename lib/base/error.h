/* Filling in a caller's sensorhal_error. */
#ifndef LIB_BASE_ERROR_H
#define LIB_BASE_ERROR_H

#include <sensorhal.h>
#include <stdarg.h>

#define PRINTF_LIKE(format_at, first_at) __attribute__((format(printf, format_at, first_at)))

/* These take NULL for `error`, and format numbers the same way in every locale. */
void error_set(sensorhal_error *error, sensorhal_status status, const char *format, ...)
    PRINTF_LIKE(3, 4);
void error_prefix(sensorhal_error *error, const char *format, ...) PRINTF_LIKE(2, 3);
void error_append(sensorhal_error *error, const char *format, ...) PRINTF_LIKE(2, 3);

/* Changes the status and keeps the message. Returns `status`. */
sensorhal_status error_restate(sensorhal_error *error, sensorhal_status status);

/* For `return FAIL(error, status, format, ...)`. A macro, so that analysers see the result. */
#define FAIL(error, status, ...) (error_set(error, status, __VA_ARGS__), (sensorhal_status)(status))
#define FAIL_MEMORY(error) FAIL(error, SENSORHAL_E_SYSTEM, "out of memory")

/* strerror() for threads. The text lasts to the end of the enclosing block. */
#define ERRNO_TEXT(number) error_describe_errno(number, (char[96]){0}, 96)
const char *error_describe_errno(int number, char *buffer, size_t size);

#endif
