/* Writing a file that the user named. */
#include "tools/cli/output/outfile.h"

#include "tools/cli/output/report.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static int cannot_write(const char *path, int number)
{
    if (number == EEXIST)
        return report_failure(EXIT_USAGE,
                              "%s exists; name another file, or add --yes to replace it", path);
    return report_failure(EXIT_FAILED, "cannot write %s: %s", path, strerror(number));
}

int outfile_check(const char *path, bool replace)
{
    struct stat old;
    char folder[PATH_MAX];

    if (strcmp(path, "-") == 0)
        return EXIT_DONE;
    if (stat(path, &old) == 0) {
        if (!S_ISREG(old.st_mode))
            return report_failure(EXIT_USAGE, "%s is not a file; \"-\" is standard output", path);
        if (!replace)
            return cannot_write(path, EEXIST);
        return access(path, W_OK) == 0 ? EXIT_DONE : cannot_write(path, errno);
    }
    if (errno != ENOENT)
        return cannot_write(path, errno);
    snprintf(folder, sizeof folder, "%s", path);
    return access(dirname(folder), W_OK) == 0 ? EXIT_DONE : cannot_write(path, errno);
}

/* Writes and closes. Returns 0 or an errno. */
static int fill(int descriptor, const char *text, size_t size)
{
    int number = 0;

    for (size_t done = 0; done < size && number == 0;) {
        const ssize_t written = write(descriptor, text + done, size - done);

        if (written > 0)
            done += (size_t)written;
        else
            number = written < 0 ? errno : ENOSPC;
    }
    if (number == 0 && fsync(descriptor) != 0)
        number = errno;
    if (close(descriptor) != 0 && number == 0)
        number = errno;
    return number;
}

static int create(const char *path, const char *text, size_t size)
{
    const int descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);

    if (descriptor < 0)
        return errno;

    const int number = fill(descriptor, text, size);
    if (number != 0)
        unlink(path);
    return number;
}

/* The old file stays until the new one is complete, and a link to it stays a link. */
static int swap(const char *path, const char *text, size_t size)
{
    char target[PATH_MAX];
    char draft[PATH_MAX + 8];
    struct stat old;

    if (!realpath(path, target) || stat(target, &old) != 0)
        return errno;
    if (!S_ISREG(old.st_mode))
        return EINVAL;
    snprintf(draft, sizeof draft, "%s.XXXXXX", target);

    const int descriptor = mkostemp(draft, O_CLOEXEC);
    if (descriptor < 0)
        return errno;
    /* Only root may give a file away, and some file systems have no owners or modes. */
    (void)!fchown(descriptor, old.st_uid, old.st_gid);
    (void)fchmod(descriptor, old.st_mode & 0777);

    int number = fill(descriptor, text, size);
    if (number == 0 && rename(draft, target) != 0)
        number = errno;
    if (number != 0)
        unlink(draft);
    return number;
}

int outfile_write(const char *path, bool replace, const char *text, size_t size)
{
    if (strcmp(path, "-") == 0) {
        fwrite(text, 1, size, stdout);
        return EXIT_DONE;
    }

    int number = create(path, text, size);
    if (number == EEXIST && replace)
        number = swap(path, text, size);
    return number == 0 ? EXIT_DONE : cannot_write(path, number);
}
