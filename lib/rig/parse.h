/* From the lines of a rig file to its sections and entries. */
#ifndef LIB_RIG_PARSE_H
#define LIB_RIG_PARSE_H

#include "lib/rig/document.h"

/* Takes all of the file's lines. `document` starts as zeros, and must be freed in any case. */
sensorhal_status document_parse(struct document *document, const char *path, struct textfile *file,
                                sensorhal_error *error);

#endif
