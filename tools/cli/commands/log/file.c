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
    char last;

    if (fstat(file->descriptor, &status) != 0 || !S_ISREG(status.st_mode))
        return EXIT_DONE;
    if (flock(file->descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        return report_failure(EXIT_FAILED, "another program is logging to %s", file->name);
    if (status.st_size == 0)
        return EXIT_DONE;
    file->earlier = fopen(file->name, "re");
    if (!file->earlier || pread(fileno(file->earlier), &last, 1, status.st_size - 1) != 1)
        return cannot("read", file, errno);
    file->ends_in_line = last != '\n' && last != '\r';
    return EXIT_DONE;
}

int logfile_open(const char *path, struct logfile *file)
{
    *file =
        (struct logfile){.name = "standard output", .descriptor = STDOUT_FILENO, .line_end = "\n"};
    file->row = open_memstream(&file->row_text, &file->row_size);
    if (!file->row)
        return report_out_of_memory();
    if (!path || strcmp(path, "-") == 0)
        return EXIT_DONE;
    file->name = path;
    file->descriptor = open(path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC | O_NOCTTY, 0666);
    return file->descriptor < 0 ? cannot("open", file, errno) : open_earlier(file);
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
    fseek(file->row, 0, SEEK_SET);
    return EXIT_DONE;
}

int logfile_close(struct logfile *file)
{
    if (file->earlier)
        fclose(file->earlier);
    if (file->row)
        fclose(file->row);
    free(file->row_text);
    /* A network file system may tell of a full disk as late as this. */
    if (file->descriptor > STDERR_FILENO && close(file->descriptor) != 0)
        return cannot("write to", file, errno);
    return EXIT_DONE;
}
