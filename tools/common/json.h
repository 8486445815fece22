/* Values as JSON, with Jansson. A call that returns NULL has run out of memory. */
#ifndef TOOLS_COMMON_JSON_H
#define TOOLS_COMMON_JSON_H

#include <float.h>
#include <jansson.h>
#include <stdint.h>

/* For printing. At this precision, a number from to_json_number() has its few digits. */
enum { TO_JSON_FLAGS = JSON_COMPACT | JSON_ENCODE_ANY | JSON_REAL_PRECISION(DBL_DIG) };

/* Returns a string, even for text that is not UTF-8, such as some paths. NULL gives null. */
json_t *to_json_text(const char *text);

/* Returns null for NaN and infinity, a whole number exactly, else a 32-bit float's few digits. */
json_t *to_json_number(double value);

/* Returns a time in UTC, or null for 0. */
json_t *to_json_time(int64_t time_ns);

#endif
