/* Who on this machine has a port, as far as /proc tells. */
#include "lib/transport/holder.h"

#include "lib/base/text.h"

#include <dirent.h>
#include <fcntl.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

enum { LINE_SIZE = 512, PATH_SIZE = 64, LEAST_PAGE_SIZE = 4096, LOOKS_MAX = 5 };

/* Returns the size of what was read, which is followed by a zero. */
static size_t read_fact(pid_t process, const char *fact, char *text, size_t size)
{
    char path[PATH_SIZE];

    text_format(path, sizeof path, "/proc/%d/%s", (int)process, fact);

    FILE *const file = fopen(path, "re");
    const size_t length = file ? fread(text, 1, size - 1, file) : 0;
    if (file)
        fclose(file);
    text[length] = '\0';
    return length;
}

static bool is_same_user(pid_t process)
{
    char path[PATH_SIZE];
    struct stat folder;

    text_format(path, sizeof path, "/proc/%d", (int)process);
    return stat(path, &folder) == 0 && folder.st_uid == geteuid();
}

/* Another program's arguments may be secret, so only our own subcommand is shown. */
static void describe(pid_t process, struct holder *holder)
{
    char words[LINE_SIZE];

    *holder = (struct holder){.process = process, .is_same_user = is_same_user(process)};
    read_fact(process, "comm", holder->name, sizeof holder->name);
    holder->name[strcspn(holder->name, "\n")] = '\0';
    text_make_printable(holder->name);
    holder->is_ours = strcmp(holder->name, "sensorhal") == 0;
    if (!holder->is_ours)
        return;

    const char *const end = words + read_fact(process, "cmdline", words, sizeof words);
    const char *const first = words + strlen(words) + 1;
    if (first < end && first[strspn(first, "abcdefghijklmnopqrstuvwxyz")] == '\0')
        text_append(holder->name, sizeof holder->name, " %s", first);
    for (const char *word = first; word < end; word += strlen(word) + 1) {
        holder->is_gateway |= strcmp(word, "serve") == 0 || strcmp(word, "demo") == 0;
        holder->lends |=
            strcmp(word, "watch") == 0 || strcmp(word, "log") == 0 || strcmp(word, "wait") == 0;
    }
}

/* Returns where a line's field begins. They count from 0, and have spaces between them. */
static const char *field_of(const char *line, unsigned index)
{
    for (line += strspn(line, " "); index > 0; index--) {
        line += strcspn(line, " ");
        line += strspn(line, " ");
    }
    return line;
}

bool holder_sees_locks(void)
{
    return access("/proc/locks", R_OK) == 0;
}

/*
 * A line is like "1: FLOCK  ADVISORY  WRITE 3589 00:2a:6 0 EOF". Each read goes on at a line's
 * number, so lines are skipped when others' locks end in between. One read gives up to a page.
 * Returns the process, or 0. `*is_sure` says whether no line can have been skipped.
 */
static long find_lock(const char *wanted, bool *is_sure)
{
    char page[LEAST_PAGE_SIZE];
    char line[LINE_SIZE];
    FILE *const locks = fopen("/proc/locks", "re");
    size_t size = 0;
    long process = 0;

    if (locks)
        setvbuf(locks, page, _IOFBF, sizeof page);
    while (locks && process <= 0 && fgets(line, sizeof line, locks)) {
        size += strlen(line);
        if (text_after(field_of(line, 1), "FLOCK") && text_after(field_of(line, 5), wanted))
            process = strtol(field_of(line, 4), NULL, 10);
    }
    if (locks)
        fclose(locks);
    *is_sure = process > 0 || size < sizeof page / 2;
    return process;
}

bool holder_of_lock(const char *path, struct holder *holder)
{
    struct stat node;
    char wanted[PATH_SIZE];
    bool is_sure = false;
    long process = 0;

    if (stat(path, &node) != 0)
        return false;
    text_format(wanted, sizeof wanted, "%02x:%02x:%llu ", major(node.st_dev), minor(node.st_dev),
                (unsigned long long)node.st_ino);
    for (unsigned looks = 0; looks < LOOKS_MAX && !is_sure; looks++)
        process = find_lock(wanted, &is_sure);
    if (process > 0)
        describe((pid_t)process, holder);
    return process > 0;
}

/* The links are compared as text, since a look at the files could hang on a network's disk. */
static bool has_open(pid_t process, const char *real_path)
{
    char path[PATH_SIZE];
    bool found = false;

    text_format(path, sizeof path, "/proc/%d/fd", (int)process);

    DIR *const folder = opendir(path);
    if (!folder)
        return false;
    for (const struct dirent *entry; !found && (entry = readdir(folder));) {
        char target[LINE_SIZE] = "";

        found = readlinkat(dirfd(folder), entry->d_name, target, sizeof target - 1) > 0 &&
                strcmp(target, real_path) == 0;
    }
    closedir(folder);
    return found;
}

bool holder_of_node(const char *path, struct holder *holder)
{
    if (holder_of_lock(path, holder) && holder->name[0] != '\0')
        return true;

    char *const real_path = realpath(path, NULL);
    DIR *const processes = real_path ? opendir("/proc") : NULL;
    bool found = false;

    for (const struct dirent *entry; processes && !found && (entry = readdir(processes));) {
        const pid_t process = (pid_t)strtol(entry->d_name, NULL, 10);

        found = process > 0 && process != getpid() && has_open(process, real_path);
        if (found)
            describe(process, holder);
    }
    if (processes)
        closedir(processes);
    free(real_path);
    return found;
}

/*
 * Returns the user of a socket in this state whose own port, if it listens, or else whose peer's is
 * `number`, or -1. With a `user` that is not negative, only that one's count.
 */
static long find_socket(int state, uint16_t number, long user)
{
    enum { OWN_FIELD = 1, PEER_FIELD = 2, STATE_FIELD = 3, USER_FIELD = 7 };
    static const char *const tables[] = {"/proc/net/tcp", "/proc/net/tcp6"};
    char line[LINE_SIZE];
    long found = -1;

    for (size_t i = 0; i < COUNT_OF(tables) && found < 0; i++) {
        FILE *const table = fopen(tables[i], "re");

        while (table && found < 0 && fgets(line, sizeof line, table)) {
            const char *const colon =
                strchr(field_of(line, state == TCP_LISTEN ? OWN_FIELD : PEER_FIELD), ':');
            const long owner = strtol(field_of(line, USER_FIELD), NULL, 10);

            if (colon && strtol(colon + 1, NULL, 16) == number &&
                strtol(field_of(line, STATE_FIELD), NULL, 16) == state &&
                (user < 0 || owner == user))
                found = owner;
        }
        if (table)
            fclose(table);
    }
    return found;
}

bool holder_listens_and_connects(uint16_t listens_on, uint16_t connects_to)
{
    const long user = find_socket(TCP_LISTEN, listens_on, -1);

    return user >= 0 && find_socket(TCP_ESTABLISHED, connects_to, user) >= 0;
}
