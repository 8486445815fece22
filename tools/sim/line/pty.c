/* A simulated line's pseudo-terminal, and the symbolic link to it. */
#include "tools/sim/line/port.h"

/* The kernel's own termios gives rates as numbers. It cannot stand beside <termios.h>. */
#include <asm/termbits.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { OPEN_FLAGS = O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC };

/* Returns the master side of a pseudo-terminal that has another name than the last, or -1. */
static int open_master(char name[PORT_NAME_SIZE])
{
    char former[PORT_NAME_SIZE];
    int master = posix_openpt(OPEN_FLAGS);

    memcpy(former, name, sizeof former);
    if (master >= 0 && ptsname_r(master, name, PORT_NAME_SIZE) == 0 && sim_same(name, former)) {
        const int same = master;

        master = posix_openpt(OPEN_FLAGS);
        close(same);
    }
    return master;
}

static bool make_raw(int descriptor, uint32_t baud)
{
    const struct termios2 raw = {
        .c_cflag = BOTHER | CS8 | CREAD | CLOCAL,
        .c_cc = {[VMIN] = 1},
        .c_ispeed = baud,
        .c_ospeed = baud,
    };

    return ioctl(descriptor, TCSETS2, &raw) == 0;
}

static bool open_pair(struct port *port)
{
    port->stream = open_master(port->name);
    if (port->stream < 0 || unlockpt(port->stream) != 0 ||
        ptsname_r(port->stream, port->name, sizeof port->name) != 0)
        return false;

    /* With nobody on the slave side, the master would report a hang-up without end. */
    port->anchor = open(port->name, OPEN_FLAGS);
    return port->anchor >= 0 && make_raw(port->anchor, port->baud) &&
           port_watch(port, port->stream);
}

/* Returns where the link leads, or an empty text if it is no link. */
static const char *target_of(const char *link, char target[PORT_NAME_SIZE])
{
    const ssize_t size = readlink(link, target, PORT_NAME_SIZE - 1);

    target[size > 0 ? size : 0] = '\0';
    return target;
}

static void unplug(struct port *port)
{
    char target[PORT_NAME_SIZE];

    if (port->plugged && *port->link && sim_same(target_of(port->link, target), port->name))
        unlink(port->link);
    port_close(port, &port->anchor);
    port_close(port, &port->stream);
}

static bool make_link(const struct port *port)
{
    char target[PORT_NAME_SIZE];

    /* A simulator that was killed leaves its link behind. Anything else is not ours to replace. */
    if (sim_starts(target_of(port->link, target), "/dev/pts/"))
        unlink(port->link);
    return symlink(port->name, port->link) == 0;
}

static bool plug(struct port *port, struct sim_reply *reply)
{
    if (!open_pair(port))
        (void)SIM_FAIL(reply, "cannot make a pseudo-terminal: %s", SIM_ERRNO_TEXT(errno));
    else if (*port->link && !make_link(port))
        (void)SIM_FAIL(reply, "cannot make the link %s: %s", port->link, SIM_ERRNO_TEXT(errno));
    else
        return true;
    unplug(port);
    return false;
}

static size_t read_bytes(struct port *port, uint8_t *bytes, size_t size, uint32_t *baud)
{
    const ssize_t count = read(port->stream, bytes, size);
    struct termios2 settings;

    if (count <= 0)
        return 0;
    if (ioctl(port->stream, TCGETS2, &settings) == 0)
        *baud = settings.c_ospeed;
    return (size_t)count;
}

static void write_bytes(struct port *port, const uint8_t *bytes, size_t size)
{
    for (ssize_t count; size > 0 && (count = write(port->stream, bytes, size)) > 0;) {
        bytes += count;
        size -= (size_t)count;
    }
}

const struct port_kind sim_pty_port = {plug, unplug, read_bytes, write_bytes};
