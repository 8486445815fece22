/* Getting a log's rows onto the disk. The linker sends each fdatasync() here. */
#include "tests/support/suite.h"
#include "tools/cli/commands/log/file.h"
#include "tools/cli/output/report.h"

#include <errno.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { LOOKS = 3000, LOOK_US = 10000 };

static atomic_long synced_size;
static atomic_int failure;

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
int __wrap_fdatasync(int descriptor);
int __wrap_fdatasync(int descriptor)
{
    struct stat status;

    fstat(descriptor, &status);
    synced_size = (long)status.st_size;
    errno = failure;
    return failure ? -1 : 0;
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

static void open_scratch(struct logfile *file)
{
    char path[] = "/tmp/sensorhal-log-XXXXXX";

    close(mkstemp(path));
    ck_assert_int_eq(logfile_open(path, file), EXIT_DONE);
    unlink(path);
    synced_size = 0;
}

static void add_row(struct logfile *file)
{
    fputs("row\n", file->row);
    ck_assert_int_eq(logfile_commit(file), EXIT_DONE);
}

START_TEST(a_row_is_synced_though_no_other_follows_and_so_is_the_last)
{
    struct logfile file;

    open_scratch(&file);
    for (long size = 4; size <= 8; size += 4) {
        add_row(&file);
        for (int look = 0; look < LOOKS && synced_size != size; look++)
            usleep(LOOK_US);
        ck_assert_int_eq(synced_size, size);
    }
    add_row(&file);
    ck_assert_int_eq(logfile_close(&file), EXIT_DONE);
    ck_assert_int_eq(synced_size, 12);
}
END_TEST

START_TEST(a_sync_that_fails_fails_the_log)
{
    struct logfile file;

    open_scratch(&file);
    failure = EIO;
    add_row(&file);
    ck_assert_int_eq(logfile_close(&file), EXIT_FAILED);
    failure = 0;
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_row_is_synced_though_no_other_follows_and_so_is_the_last);
    tcase_add_test(tests, a_sync_that_fails_fails_the_log);
}
