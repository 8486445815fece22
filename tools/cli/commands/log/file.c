/* Where a log goes: a file that only ever grows by whole rows, or standard output. */
#include "tools/cli/commands/log/file.h"

#include "tools/cli/output/interrupt.h"
#include "tools/cli/output/report.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

static int cannot(const char *verb, const struct logfile *file, int number)
{
    return report_failure(EXIT_FAILED, "cannot %s %s: %s", verb, file->name, strerror(number));
}

static int open_earlier(struct logfile *file)
{
    struct stat status;

    if (flock(file->descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        return report_failure(EXIT_FAILED, "another program is logging to %s", file->name);
    if (fstat(file->descriptor, &status) != 0)
        return cannot("read", file, errno);
    file->size = status.st_size;
    if (file->size == 0) {
        sync_folder_of(file->name);
        return EXIT_DONE;
    }
    file->earlier = fopen(file->name, "re");
    return file->earlier ? EXIT_DONE : cannot("read", file, errno);
}

int logfile_open(const char *path, struct logfile *file)
{
    const bool named = path && strcmp(path, "-") != 0;
    struct stat status;

    *file =
        (struct logfile){.name = "standard output", .descriptor = STDOUT_FILENO, .line_end = "\n"};
    file->row = open_memstream(&file->row_text, &file->row_size);
    if (!file->row)
        return report_out_of_memory();
    if (named) {
        snprintf(file->name, sizeof file->name, "%s", path);
        file->descriptor = open(path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC | O_NOCTTY, 0666);
    }
    if (file->descriptor < 0)
        return cannot("open", file, errno);
    if (fstat(file->descriptor, &status) != 0 || !S_ISREG(status.st_mode))
        return EXIT_DONE;
    file->has_name = named;
    file->had_link = status.st_nlink > 0;

    const int failure = syncer_start(&file->syncer, file->descriptor);
    if (failure != 0)
        return cannot("sync", file, failure);
    return named ? open_earlier(file) : EXIT_DONE;
}

const char *logfile_fate(const struct logfile *file)
{
    struct stat ours;
    struct stat named;

    if (!file->has_name || fstat(file->descriptor, &ours) != 0)
        return NULL;
    if (stat(file->name, &named) != 0)
        return ours.st_nlink == 0 ? "was deleted, with its rows"
               : errno == ENOENT  ? "was moved away"
                                  : NULL;
    if (named.st_dev != ours.st_dev || named.st_ino != ours.st_ino)
        return ours.st_nlink == 0 ? "was replaced, and may lack the rows from before"
                                  : "was moved away";
    if (ours.st_size == file->size)
        return NULL;
    return ours.st_size == 0 ? "was emptied" : "was changed, and may lack rows from before";
}

bool logfile_is_deleted(const struct logfile *file)
{
    struct stat ours;

    return file->had_link && fstat(file->descriptor, &ours) == 0 && ours.st_nlink == 0;
}

int logfile_shorten(struct logfile *file, off_t size)
{
    file->size = size;
    return ftruncate(file->descriptor, size) == 0 ? EXIT_DONE : cannot("shorten", file, errno);
}

/* Returns false if the bytes stay, as they do in a pipe. */
static bool take_back(const struct logfile *file, size_t size)
{
    const off_t end = lseek(file->descriptor, 0, SEEK_CUR);

    return size == 0 || (end >= 0 && ftruncate(file->descriptor, end - (off_t)size) == 0);
}

int logfile_commit(struct logfile *file)
{
    if (fflush(file->row) != 0 || ferror(file->row))
        return report_out_of_memory();
    for (size_t done = 0; done < file->row_size;) {
        const ssize_t size = write(file->descriptor, file->row_text + done, file->row_size - done);
        const int number = size < 0 ? errno : ENOSPC;

        if (size > 0) {
            done += (size_t)size;
        } else if (number != EINTR || interrupted()) {
            if (file->descriptor == STDOUT_FILENO && output_reader_left())
                return EXIT_FAILED;
            if (!take_back(file, done))
                report("the last row of %s is cut short", file->name);
            return cannot("write to", file, number);
        }
    }
    file->size += (off_t)file->row_size;
    fseek(file->row, 0, SEEK_SET);

    const int failure = syncer_note_write(&file->syncer);
    return failure == 0 ? EXIT_DONE : cannot("write to", file, failure);
}

int logfile_close(struct logfile *file)
{
    int failure = syncer_end(&file->syncer);

    if (file->earlier)
        fclose(file->earlier);
    if (file->row)
        fclose(file->row);
    free(file->row_text);
    /* A network file system may tell of a full disk as late as this. */
    if (file->descriptor > STDERR_FILENO && close(file->descriptor) != 0)
        failure = errno;

    const int status = failure == 0 ? EXIT_DONE : cannot("write to", file, failure);
    *file = (struct logfile){.descriptor = -1};
    return status;
}
