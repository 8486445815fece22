/* Following a log's name while others delete, rotate, empty or save its file. */
#include "tools/cli/commands/log/follow.h"

#include "tools/cli/output/interrupt.h"
#include "tools/cli/output/report.h"
#include "tools/common/clock.h"

#include <libgen.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { SETTLE_MS = 20, SETTLE_LOOKS = 50, SPARE_NAMES = 1000 };

static off_t size_of(const char *path)
{
    struct stat status;

    return stat(path, &status) == 0 ? status.st_size : -1;
}

/* What an editor is still writing must not be taken for a line that was cut short. */
static void let_settle(const char *path)
{
    off_t before = -1;

    for (int look = 0; look < SETTLE_LOOKS; look++) {
        const off_t size = size_of(path);

        if (size == before)
            return;
        before = size;
        interrupt_sleep_until(steady_ns() + SETTLE_MS * NS_PER_MS);
    }
}

static int begin_in(const char *path, struct logfile *file, enum log_format format,
                    const struct point_list *list)
{
    const int closed = logfile_close(file);
    const int status = logfile_open(path, file);

    if (closed != EXIT_DONE)
        report("the file that was written until now may lack its last rows");
    return status == EXIT_DONE ? log_begin(file, format, list) : status;
}

/* For "run.csv", finds the first of "run-2.csv", "run-3.csv" and so on that does not exist. */
static bool find_spare_name(const char *path, char spare[PATH_MAX])
{
    const char *const dot = strrchr(path, '.');
    const int stem = (int)(dot && !strchr(dot, '/') ? (size_t)(dot - path) : strlen(path));

    for (int number = 2; number < SPARE_NAMES; number++) {
        if (snprintf(spare, PATH_MAX, "%.*s-%d%s", stem, path, number, path + stem) < PATH_MAX &&
            size_of(spare) < 0)
            return true;
    }
    return false;
}

/* A file whose folder has been renamed, or takes no new file, is better than none. */
static bool has_to_stay(const struct logfile *file)
{
    char path[PATH_MAX];

    memcpy(path, file->name, sizeof path);
    return !logfile_is_deleted(file) && size_of(path) < 0 && access(dirname(path), W_OK) != 0;
}

static int follow(struct logfile *file, const char *fate, enum log_format format,
                  const struct point_list *list, int64_t time_ns)
{
    char path[PATH_MAX];
    char spare[PATH_MAX];
    char time[UTC_TEXT_SIZE];

    memcpy(path, file->name, sizeof path);
    utc_text(time_ns, time);
    if (has_to_stay(file)) {
        if (!file->stays)
            report("%s %s %s; the log stays in that file until a new one can be made", time, path,
                   fate);
        file->stays = true;
        return EXIT_DONE;
    }
    report("%s %s %s", time, path, fate);
    let_settle(path);
    if (begin_in(path, file, format, list) != EXIT_DONE &&
        (!find_spare_name(path, spare) || begin_in(spare, file, format, list) != EXIT_DONE))
        return report_failure(EXIT_FAILED, "%s the log ends here, for want of a file", time);
    report("%s the log goes on in %s%s", time, file->earlier ? "" : "a new ", file->name);
    return EXIT_DONE;
}

int log_follow_with_row(struct logfile *file, enum log_format format, const struct point_list *list,
                        int64_t time_ns)
{
    if (!file->has_name && logfile_is_deleted(file))
        return report_failure(
            EXIT_FAILED, "the file of standard output was deleted or replaced, so the log ends "
                         "here; with --output it would go on");

    const char *const fate = logfile_fate(file);
    int status = fate ? follow(file, fate, format, list, time_ns) : EXIT_DONE;
    const off_t before = file->size;

    if (status == EXIT_DONE)
        status = log_add_row(file, format, list, time_ns);
    if (status != EXIT_DONE || !file->has_name || before == 0 ||
        lseek(file->descriptor, 0, SEEK_CUR) != file->size - before)
        return status;

    /* It was emptied between the look and the write, so the row stands where the header belongs. */
    status = logfile_shorten(file, 0);
    if (status == EXIT_DONE)
        status = follow(file, "was emptied", format, list, time_ns);
    return status == EXIT_DONE ? log_add_row(file, format, list, time_ns) : status;
}
