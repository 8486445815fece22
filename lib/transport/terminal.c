/* A serial port's settings, through the kernel's own termios, which has rates as numbers. */
#include "lib/transport/terminal.h"

#include "lib/base/text.h"

/* It cannot stand beside <termios.h>. */
#include <asm/termbits.h>
#include <linux/tty.h>
#include <sys/ioctl.h>

/* On PowerPC, the first termios has the numbers already. */
#ifndef TCGETS2
#define termios2 termios
#define TCGETS2 TCGETS
#define TCSETS2 TCSETS
#endif

/* Other programs, such as stty, can show a rate only if it is set by its code. */
static const struct {
    uint32_t baud;
    tcflag_t code;
} codes[] = {
    {300, B300},         {600, B600},         {1200, B1200},       {2400, B2400},
    {4800, B4800},       {9600, B9600},       {19200, B19200},     {38400, B38400},
    {57600, B57600},     {115200, B115200},   {230400, B230400},   {460800, B460800},
    {500000, B500000},   {576000, B576000},   {921600, B921600},   {1000000, B1000000},
    {1152000, B1152000}, {1500000, B1500000}, {2000000, B2000000},
};

static tcflag_t code_of(uint32_t baud)
{
    for (size_t i = 0; i < COUNT_OF(codes); i++) {
        if (codes[i].baud == baud)
            return codes[i].code;
    }
    return BOTHER;
}

bool terminal_get(int descriptor, struct terminal *terminal)
{
    struct termios2 is;
    int discipline;

    if (ioctl(descriptor, TIOCGETD, &discipline) != 0)
        return false;
    *terminal = (struct terminal){.discipline = discipline};
    if (discipline != N_TTY) /* Others, such as PPP's, need not know of termios. */
        return true;
    if (ioctl(descriptor, TCGETS2, &is) != 0)
        return false;
    *terminal = (struct terminal){
        is.c_ospeed, {is.c_iflag, is.c_oflag, is.c_cflag, is.c_lflag}, is.c_cc[VMIN], discipline};
    return true;
}

bool terminal_set(int descriptor, uint32_t baud, struct terminal *terminal)
{
    const int discipline = N_TTY;
    /* With a VMIN of 0, a read that another reader has beaten would look like a hang-up. */
    const struct termios2 raw = {
        .c_cflag = code_of(baud) | CS8 | CREAD | CLOCAL | HUPCL,
        .c_cc = {[VMIN] = 1},
        .c_ispeed = baud,
        .c_ospeed = baud,
    };

    return terminal_get(descriptor, terminal) &&
           (terminal->discipline == discipline || ioctl(descriptor, TIOCSETD, &discipline) == 0) &&
           ioctl(descriptor, TCSETS2, &raw) == 0 && terminal_get(descriptor, terminal);
}
