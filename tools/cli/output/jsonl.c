/* JSON lines, with Jansson. */
#include "tools/cli/output/jsonl.h"

#include "tools/cli/output/report.h"

#include <stdlib.h>

int jsonl_write(json_t *object, FILE *out)
{
    char *const line = json_dumps(object, TO_JSON_FLAGS);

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
