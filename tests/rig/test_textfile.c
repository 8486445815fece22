/* Text files in every encoding, and paths that are not text files. */
#include "lib/base/text.h"
#include "lib/base/textfile.h"
#include "tests/support/suite.h"

#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

struct sample {
    const char *bytes;
    size_t size;
    const char *expected;
};

#define BYTES(literal) literal, sizeof(literal) - 1

static const struct sample readable[] = {
    {BYTES(""), ""},
    {BYTES("x\r\ny\rz\n\r\n"), "x\ny\nz\n\n"},
    {BYTES("\xEF\xBB\xBFx=\xC2\xB0\n\xEF\xBB\xBFy"), "x=°\ny"},
    {BYTES("\xB0 \x80 \x93x\x94"), "° € “x”"},
    {BYTES("\xEF\xBB\xBF\xB5\n\xC2\xB5\n\xDF\xB0\xB0"), "µ\nµ\nß°°"},
    {BYTES("\xC0\x80\n\xED\xA0\x80"), "À€\ní\u00a0€"},
    {BYTES("x\n\x1A"), "x\n"},
    {BYTES("\xFF\xFEx\0\xB0\0\r\0\n\0\x3D\xD8\x25\xDD"), "x°\n\U0001F525"},
    {BYTES("\xFE\xFF\0x\x20\xAC"), "x€"},
    {BYTES("x\0\xB0\0\n\0"), "x°\n"},
    {BYTES("\0x\0\xB0\0\n"), "x°\n"},
    {BYTES("\xFF\xFE\0\0x\0\0\0\xAC\x20\0\0"), "x€"},
};

static sensorhal_status decode(const struct sample *sample, struct textfile *file,
                               sensorhal_error *error)
{
    return textfile_decode("f", (const uint8_t *)sample->bytes, sample->size, file, error);
}

START_TEST(every_encoding_gives_utf8)
{
    struct textfile file;

    ck_assert_int_eq(decode(&readable[_i], &file, NULL), SENSORHAL_OK);
    ck_assert_str_eq(file.text, readable[_i].expected);
    textfile_free(&file);
}
END_TEST

static const struct sample damaged[] = {
    {BYTES("first line\r\nsecond\0line"), "f:2: has a NUL byte"},
    {BYTES("\0\0\0\0"), "f:1: has a NUL byte"},
    {BYTES("\xFF\xFEx\0\n\0y"), "f:2: its UTF-16 is damaged"},
    {BYTES("\xFF\xFE\x3D\xD8x\0"), "f:1: its UTF-16 is damaged"},
    {BYTES("\xFF\xFE\0\0\xFF\xFF\xFF\xFF"), "f:1: its UTF-32 is damaged"},
};

START_TEST(damage_is_reported_with_its_line)
{
    struct textfile file;
    sensorhal_error error;

    ck_assert_int_eq(decode(&damaged[_i], &file, &error), SENSORHAL_E_INVALID);
    ASSERT_CONTAINS(error.message, damaged[_i].expected);
    ck_assert_ptr_null(textfile_next_line(&file));
}
END_TEST

static sensorhal_status read_from_pipe(const char *text, size_t max_size, struct textfile *file,
                                       sensorhal_error *error)
{
    char path[32];
    int ends[2];

    ck_assert_int_eq(pipe(ends), 0);
    ck_assert_int_eq(write(ends[1], text, strlen(text)), (ssize_t)strlen(text));
    close(ends[1]);
    text_format(path, sizeof path, "/dev/fd/%d", ends[0]);

    const sensorhal_status status = textfile_read(path, max_size, file, error);
    close(ends[0]);
    return status;
}

START_TEST(lines_are_numbered)
{
    struct textfile file;

    ck_assert_int_eq(read_from_pipe("a\n\n\u00a0 b c\t", 100, &file, NULL), SENSORHAL_OK);
    ck_assert_str_eq(textfile_next_line(&file), "a");
    ck_assert_str_eq(textfile_next_line(&file), "");
    ck_assert_str_eq(textfile_trim(textfile_next_line(&file)), "b c");
    ck_assert_ptr_null(textfile_next_line(&file));
    ck_assert_uint_eq(file.line, 3);
    textfile_free(&file);
}
END_TEST

START_TEST(the_size_limit_is_exact)
{
    struct textfile file;
    sensorhal_error error;

    ck_assert_int_eq(read_from_pipe("12345", 5, &file, &error), SENSORHAL_OK);
    textfile_free(&file);
    ck_assert_int_eq(read_from_pipe("123456", 5, &file, &error), SENSORHAL_E_INVALID);
    ASSERT_CONTAINS(error.message, "larger than the limit of 5 bytes");
}
END_TEST

static const struct {
    const char *path;
    const char *cause;
} unreadable[] = {
    {".", ".: is a directory"},
    {"/dev/null", "/dev/null: is a device"},
    {"no/such/file", "no/such/file: cannot be read: No such file"},
    {"", "name is empty"},
};

START_TEST(what_is_not_a_file_is_refused)
{
    struct textfile file;
    sensorhal_error error;

    ck_assert_int_eq(textfile_read(unreadable[_i].path, 100, &file, &error), SENSORHAL_E_INVALID);
    ASSERT_CONTAINS(error.message, unreadable[_i].cause);
}
END_TEST

START_TEST(a_pipe_that_nobody_writes_to_is_empty)
{
    char folder[] = "textfile.XXXXXX";
    char path[32];
    struct textfile file;

    ck_assert_ptr_nonnull(mkdtemp(folder));
    text_format(path, sizeof path, "%s/pipe", folder);
    ck_assert_int_eq(mkfifo(path, 0600), 0);

    const sensorhal_status status = textfile_read(path, 100, &file, NULL);
    unlink(path);
    rmdir(folder);
    ck_assert_int_eq(status, SENSORHAL_OK);
    ck_assert_str_eq(file.text, "");
    textfile_free(&file);
}
END_TEST

void add_tests(TCase *tests)
{
    ADD_TABLE_TEST(tests, every_encoding_gives_utf8, readable);
    ADD_TABLE_TEST(tests, damage_is_reported_with_its_line, damaged);
    tcase_add_test(tests, lines_are_numbered);
    tcase_add_test(tests, the_size_limit_is_exact);
    ADD_TABLE_TEST(tests, what_is_not_a_file_is_refused, unreadable);
    tcase_add_test(tests, a_pipe_that_nobody_writes_to_is_empty);
}
