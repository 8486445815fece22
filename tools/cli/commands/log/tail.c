/* A last line without its end, as a power cut or an editor leaves it. */
#include "tools/cli/commands/log/tail.h"

#include "tools/cli/output/report.h"

#include <errno.h>
#include <jansson.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct tail {
    off_t start;
    size_t length; /* Without the zeros that a file system leaves in place of what it has lost. */
    char *text;
};

/* Moves back from `end` over zeros, or else over all but line ends. Returns -1 on failure. */
static off_t skip_back(int descriptor, off_t end, bool zeros)
{
    char block[4096];

    while (end > 0) {
        size_t size = end < (off_t)sizeof block ? (size_t)end : sizeof block;

        if (pread(descriptor, block, size, end - (off_t)size) != (ssize_t)size)
            return -1;
        for (; size > 0; size--, end--) {
            const char byte = block[size - 1];

            if (zeros ? byte != '\0' : byte == '\n' || byte == '\r')
                return end;
        }
    }
    return 0;
}

static bool read_tail(const struct logfile *file, struct tail *tail)
{
    const int descriptor = fileno(file->earlier);
    const off_t end = skip_back(descriptor, file->size, true);

    tail->start = end < 0 ? -1 : skip_back(descriptor, end, false);
    if (tail->start < 0)
        return false;
    tail->length = (size_t)(end - tail->start);
    tail->text = calloc(1, tail->length + 1);
    return tail->text &&
           pread(descriptor, tail->text, tail->length, tail->start) == (ssize_t)tail->length;
}

static bool is_json(const struct tail *tail)
{
    json_t *const object = json_loadb(tail->text, tail->length, 0, NULL);
    const bool whole = object != NULL;

    json_decref(object);
    return whole;
}

static bool is_quality(const char *cell)
{
    for (sensorhal_quality quality = SENSORHAL_ABSENT; quality <= SENSORHAL_OFFLINE; quality++) {
        if (strcmp(cell, sensorhal_quality_name(quality)) == 0)
            return true;
    }
    return false;
}

/* Nothing shows whether a number at the very end is whole, so only what a comma follows is. */
static size_t whole_length(const struct tail *tail, size_t columns)
{
    const char *const comma = strrchr(tail->text, ',');

    if (columns == 0)
        return is_json(tail) ? tail->length : 0;
    if (tail->start == 0 || (comma && is_quality(comma + 1)))
        return tail->length; /* The first line is the header, which has been compared. */
    return comma ? (size_t)(comma + 1 - tail->text) : 0;
}

static void set_aside(const struct logfile *file, const struct tail *tail, size_t whole)
{
    char path[sizeof file->name + sizeof ".cut"];

    snprintf(path, sizeof path, "%s.cut", file->name);

    FILE *const aside = fopen(path, "ae");
    const bool kept = aside && fwrite(tail->text, 1, tail->length, aside) == tail->length &&
                      fputc('\n', aside) != EOF && fflush(aside) == 0;
    const int number = errno;
    if (aside) {
        fdatasync(fileno(aside));
        fclose(aside);
    }
    report("the last line of %s has no end, so \"%.200s\" may be cut short and is taken out",
           file->name, tail->text + whole);
    if (kept)
        report("that line is kept as it was in %s", path);
    else
        report("cannot keep that line in %s: %s", path, strerror(number));
}

static int end_line(struct logfile *file, const struct tail *tail, size_t whole, size_t columns)
{
    size_t cells = 1;

    for (size_t i = 0; i < whole; i++)
        cells += tail->text[i] == ',';
    for (; cells < columns; cells++)
        fputc(',', file->row);
    fputs(file->line_end, file->row);
    return logfile_commit(file);
}

int logtail_mend(struct logfile *file, size_t columns)
{
    struct tail tail = {0};
    int status = EXIT_DONE;

    if (read_tail(file, &tail)) {
        const size_t whole = whole_length(&tail, columns);

        if (whole < tail.length)
            set_aside(file, &tail, whole);
        if (tail.start + (off_t)whole < file->size)
            status = logfile_shorten(file, tail.start + (off_t)whole);
        if (status == EXIT_DONE && whole > 0)
            status = end_line(file, &tail, whole, columns);
    } else {
        status = report_failure(EXIT_FAILED, "cannot read the end of %s", file->name);
    }
    free(tail.text);
    return status;
}
