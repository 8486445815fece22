/* A user's file on its way through a parser. */
#include "devices/meerstetter/files/source.h"

#include "lib/base/text.h"

#include <stdlib.h>

/* Two megabytes of firmware, as a HEX file in UTF-16, with room to spare. */
enum { SOURCE_SIZE_MAX = 32 << 20 };

sensorhal_status source_open(struct source *source, const char *path, sensorhal_error *error)
{
    *source = (struct source){.name = path, .error = error};
    return textfile_read(path, SOURCE_SIZE_MAX, &source->file, error);
}

char *source_next_line(struct source *source)
{
    for (char *line; (line = textfile_next_line(&source->file));) {
        line = textfile_trim(line);
        if (*line != '\0')
            return line;
    }
    return NULL;
}

sensorhal_status source_blame(const struct source *source)
{
    if (source->file.line == 0)
        error_prefix(source->error, "%s: ", source->name);
    else
        error_prefix(source->error, "%s:%u: ", source->name, source->file.line);
    if (source->error)
        text_make_printable(source->error->message);
    return error_restate(source->error, SENSORHAL_E_INVALID);
}

/* The capacity is the next power of two, so it need not be kept. */
void *list_grow(void *list, size_t count, size_t item_size)
{
    return (count & (count - 1)) != 0 ? list
                                      : reallocarray(list, count == 0 ? 1 : 2 * count, item_size);
}
