/* What the fuzz targets for Meerstetter's files share. */
#ifndef TESTS_FUZZ_SOURCE_H
#define TESTS_FUZZ_SOURCE_H

#include "devices/meerstetter/files/source.h"
#include "lib/base/text.h"
#include "tests/fuzz/require.h"

#include <string.h>

/* Returns whether the file was accepted. If not, the message must name it and be safe to show. */
typedef bool try_fn(struct source *source);

static inline int try_as_file(const uint8_t *data, size_t size, try_fn *try)
{
    sensorhal_error error;
    struct source source = {"file", .error = &error};
    char printable[sizeof error.message];

    if (textfile_decode(source.name, data, size, &source.file, &error) != SENSORHAL_OK ||
        !try(&source)) {
        text_copy(printable, sizeof printable, error.message);
        text_make_printable(printable);
        REQUIRE(error.status == SENSORHAL_E_INVALID && text_after(error.message, "file:"));
        REQUIRE(strcmp(printable, error.message) == 0);
    }
    textfile_free(&source.file);
    return 0;
}

#endif
