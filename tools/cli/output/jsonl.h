/*
 * JSON lines, with Jansson. Fields keep the order in which they were added.
 *
 *     jsonl_print(json_pack("{s:o, s:o}", "name", jsonl_text(name), "value", jsonl_number(value)));
 */
#ifndef TOOLS_CLI_OUTPUT_JSONL_H
#define TOOLS_CLI_OUTPUT_JSONL_H

#include <jansson.h>
#include <stdint.h>
#include <stdio.h>

/* Returns a string, even for text that is not UTF-8, such as some paths. NULL gives null. */
json_t *jsonl_text(const char *text);

/* Returns null for NaN and infinity, a whole number exactly, else a 32-bit float's few digits. */
json_t *jsonl_number(double value);

/* Returns a time in UTC, or null for 0. */
json_t *jsonl_time(int64_t time_ns);

/* Print the object on one line and release it. NULL is out of memory. Return an exit status. */
int jsonl_print(json_t *object);
int jsonl_write(json_t *object, FILE *out);

#endif
