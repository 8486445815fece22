/* Messages about settings that are valid, but will not work as meant. */
#include "lib/rig/warnings.h"

#include <stdlib.h>
#include <string.h>

sensorhal_status warnings_add(struct warnings *warnings, const struct document *document,
                              const struct entry *entry, sensorhal_error *warning,
                              sensorhal_error *error)
{
    char **const texts = reallocarray(warnings->texts, warnings->count + 1, sizeof *texts);

    if (!texts)
        return FAIL_MEMORY(error);
    warnings->texts = texts;
    document_blame_entry(document, entry, SENSORHAL_E_RIG, warning);
    texts[warnings->count] = strdup(warning->message);
    return texts[warnings->count++] ? SENSORHAL_OK : FAIL_MEMORY(error);
}

void warnings_free(struct warnings *warnings)
{
    for (size_t i = 0; i < warnings->count; i++)
        free(warnings->texts[i]);
    free(warnings->texts);
}
