/*
 * JSON lines, with Jansson. Fields keep the order in which they were added.
 *
 *     jsonl_print(json_pack("{s:o, s:o}", "name", to_json_text(name), "value",
 * to_json_number(value)));
 */
#ifndef TOOLS_CLI_OUTPUT_JSONL_H
#define TOOLS_CLI_OUTPUT_JSONL_H

#include "tools/common/json.h"

#include <stdio.h>

/* Print the object on one line and release it. NULL is out of memory. Return an exit status. */
int jsonl_print(json_t *object);
int jsonl_write(json_t *object, FILE *out);

#endif
