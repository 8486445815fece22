/* Text files as people save them, read as numbered lines of UTF-8. */
#include "lib/base/textfile.h"

#include "lib/base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    BYTE_ORDER_MARK = 0xFEFF,
    DOS_END_OF_FILE = 0x1A,
    UNICODE_LAST = 0x10FFFF,
    MALFORMED = UNICODE_LAST + 1,
    WRITER_WAIT_MS = 2000, /* How long a named pipe may be without a writer. */
};

struct source {
    const uint8_t *at;
    const uint8_t *end;
    size_t width; /* Of a code unit, in bytes. */
    bool big_endian;
};

static bool is_surrogate(uint32_t code)
{
    return code >= 0xD800 && code <= 0xDFFF;
}

static uint32_t take_code_unit(struct source *source)
{
    uint32_t code = 0;

    if ((size_t)(source->end - source->at) < source->width)
        return MALFORMED;
    for (size_t i = 0; i < source->width; i++)
        code = code << 8 | source->at[source->big_endian ? i : source->width - 1 - i];
    source->at += source->width;
    return code;
}

static uint32_t take_wide(struct source *source)
{
    const uint32_t first = take_code_unit(source);

    if (!is_surrogate(first))
        return first;

    const uint32_t second = take_code_unit(source);
    if (first >= 0xDC00 || second < 0xDC00 || second > 0xDFFF)
        return MALFORMED;
    return 0x10000 + ((first & 0x3FF) << 10 | (second & 0x3FF));
}

static uint32_t take_utf8(struct source *source)
{
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
    const uint32_t lead = take_code_unit(source);

    if (lead < 0xC0 || lead > 0xF7)
        return lead < 0x80 ? lead : MALFORMED;

    const size_t more = lead < 0xE0 ? 1 : lead < 0xF0 ? 2 : 3;
    uint32_t code = lead & (0x3FU >> more);
    for (size_t i = 0; i < more; i++) {
        const uint32_t next = take_code_unit(source);

        if ((next & 0xC0) != 0x80)
            return MALFORMED;
        code = code << 6 | (next & 0x3F);
    }
    return code < least[more] || is_surrogate(code) ? MALFORMED : code;
}

static uint32_t take_windows_1252(struct source *source)
{
    /* Where it differs from Latin-1. The five bytes that it leaves out become U+FFFD. */
    static const uint16_t from_0x80[32] = {
        0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178,
    };
    const uint32_t byte = take_code_unit(source);

    return byte >= 0x80 && byte < 0xA0 ? from_0x80[byte - 0x80] : byte;
}

typedef uint32_t take_fn(struct source *source);

/* Decided line by line, since a file that two editors have touched may have both kinds. */
static take_fn *encoding_of_line(struct source source)
{
    if (source.width > 1)
        return take_wide;
    while (source.at < source.end && *source.at != '\n' && *source.at != '\r') {
        if (take_utf8(&source) > UNICODE_LAST)
            return take_windows_1252;
    }
    return take_utf8;
}

static struct source detect_encoding(const uint8_t *bytes, size_t size)
{
    size_t zeros[2] = {0, 0};

    for (size_t width = 4; width >= 2; width /= 2) {
        for (int big_endian = 0; big_endian <= 1; big_endian++) {
            struct source source = {bytes, bytes + size, width, big_endian};

            if (take_code_unit(&source) == BYTE_ORDER_MARK)
                return source;
        }
    }
    /* Without a mark, UTF-16 shows by the zero half of each ASCII character. */
    for (size_t i = 0; i < size; i++)
        zeros[i % 2] += bytes[i] == 0;
    for (size_t side = 0; side < 2; side++) {
        if (zeros[side] > size / 8 && zeros[side] > 8 * zeros[1 - side])
            return (struct source){bytes, bytes + size, 2, side == 0};
    }
    const size_t mark = size >= 3 && memcmp(bytes, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
    return (struct source){bytes + mark, bytes + size, 1, false};
}

static char *put_utf8(char *out, uint32_t code)
{
    static const uint8_t leads[] = {0x00, 0xC0, 0xE0, 0xF0};
    size_t more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;

    *out++ = (char)(leads[more] | code >> 6 * more);
    while (more-- > 0)
        *out++ = (char)(0x80 | (code >> 6 * more & 0x3F));
    return out;
}

static sensorhal_status transcode(const char *name, struct source source, char *out,
                                  sensorhal_error *error)
{
    take_fn *take = encoding_of_line(source);
    uint32_t previous = 0;
    unsigned line = 1;

    while (source.at < source.end) {
        const uint32_t code = take(&source);
        const bool ends_line = code == '\r' || code == '\n';

        if (code == 0)
            return FAIL(error, SENSORHAL_E_INVALID,
                        "%s:%u: has a NUL byte, so it is damaged or is not a text file", name,
                        line);
        if (code > UNICODE_LAST)
            return FAIL(error, SENSORHAL_E_INVALID,
                        "%s:%u: its UTF-%zu is damaged or cut short; save it again as UTF-8", name,
                        line, 8 * source.width);
        if (ends_line)
            take = encoding_of_line(source);
        if (ends_line && !(code == '\n' && previous == '\r')) {
            *out++ = '\n';
            line++;
        }
        /* Files that were joined have marks in the middle. */
        if (!ends_line && code != BYTE_ORDER_MARK &&
            !(code == DOS_END_OF_FILE && source.at == source.end))
            out = put_utf8(out, code);
        previous = code;
    }
    *out = '\0';
    return SENSORHAL_OK;
}

sensorhal_status textfile_decode(const char *name, const uint8_t *bytes, size_t size,
                                 struct textfile *file, sensorhal_error *error)
{
    /* No encoding grows more than Windows-1252, whose euro sign takes three bytes. */
    char *const text = size < SIZE_MAX / 3 ? malloc(3 * size + 1) : NULL;

    *file = (struct textfile){text, text, 0};
    if (!text)
        return FAIL_MEMORY(error);

    const sensorhal_status status = transcode(name, detect_encoding(bytes, size), text, error);
    if (status != SENSORHAL_OK)
        textfile_free(file);
    return status;
}

/* Returns how many bytes there were, up to `capacity`, or -1 with errno set. */
static ssize_t read_whole(const char *path, uint8_t *bytes, size_t capacity)
{
    /* Opened without blocking, or a pipe that nobody writes to would hang here for good. */
    struct pollfd input = {open(path, O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC), POLLIN, 0};
    size_t size = 0;
    ssize_t count = -1;

    if (input.fd < 0)
        return -1;
    while (size < capacity) {
        count = poll(&input, 1, WRITER_WAIT_MS);
        if (count >= 0)
            count = read(input.fd, bytes + size, capacity - size);
        if (count > 0)
            size += (size_t)count;
        else if (count == 0 || (errno != EAGAIN && errno != EINTR))
            break;
    }

    const int cause = errno;
    close(input.fd);
    errno = cause;
    return count < 0 ? -1 : (ssize_t)size;
}

sensorhal_status textfile_read(const char *path, size_t max_size, struct textfile *file,
                               sensorhal_error *error)
{
    struct stat about;
    sensorhal_status status;

    *file = (struct textfile){0};
    if (*path == '\0')
        return FAIL(error, SENSORHAL_E_INVALID, "the file's name is empty");
    /* Looked at first, since merely opening a serial port changes its control lines. */
    if (stat(path, &about) == 0 && !S_ISREG(about.st_mode) && !S_ISFIFO(about.st_mode))
        return FAIL(error, SENSORHAL_E_INVALID, "%s: is a %s, not a text file", path,
                    S_ISDIR(about.st_mode) ? "directory" : "device");

    uint8_t *const bytes = malloc(max_size + 1);
    if (!bytes)
        return FAIL_MEMORY(error);

    const ssize_t size = read_whole(path, bytes, max_size + 1);
    const int cause = errno;
    if (size < 0)
        status =
            FAIL(error, SENSORHAL_E_INVALID, "%s: cannot be read: %s", path, ERRNO_TEXT(cause));
    else if ((size_t)size > max_size)
        status = FAIL(error, SENSORHAL_E_INVALID, "%s: is larger than the limit of %zu bytes", path,
                      max_size);
    else
        status = textfile_decode(path, bytes, (size_t)size, file, error);
    free(bytes);
    return status;
}

char *textfile_next_line(struct textfile *file)
{
    char *const line = file->next;

    if (!line || *line == '\0')
        return NULL;
    file->next += strcspn(line, "\n");
    if (*file->next == '\n')
        *file->next++ = '\0';
    file->line++;
    return line;
}

void textfile_free(struct textfile *file)
{
    free(file->text);
    *file = (struct textfile){0};
}

/* Returns the size of the blank at `text`, or 0. Text from web pages has the wider ones. */
static size_t blank_size(const char *text)
{
    static const char *const wide[] = {"\u00a0", "\u200b", "\u202f", "\u3000"};

    for (size_t i = 0; (uint8_t)*text >= 0x80 && i < COUNT_OF(wide); i++) {
        if (text_after(text, wide[i]))
            return strlen(wide[i]);
    }
    return *text == ' ' || *text == '\t' || *text == '\f' || *text == '\v';
}

char *textfile_trim(char *text)
{
    while (blank_size(text) > 0)
        text += blank_size(text);

    char *end = text;
    for (char *at = text; *at != '\0';) {
        const size_t blank = blank_size(at);

        at += blank > 0 ? blank : 1;
        if (blank == 0)
            end = at;
    }
    *end = '\0';
    return text;
}
