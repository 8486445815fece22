/* Setting up, with termios, a port that libserialport does not know, such as a pseudo-terminal. */
#include "lib/transport/terminal.h"

#include "lib/base/text.h"

#include <errno.h>
#include <termios.h>

static const struct {
    uint32_t baud;
    speed_t speed;
} speeds[] = {
    {300, B300},         {600, B600},         {1200, B1200},       {2400, B2400},
    {4800, B4800},       {9600, B9600},       {19200, B19200},     {38400, B38400},
    {57600, B57600},     {115200, B115200},   {230400, B230400},   {460800, B460800},
    {500000, B500000},   {576000, B576000},   {921600, B921600},   {1000000, B1000000},
    {1152000, B1152000}, {1500000, B1500000}, {2000000, B2000000},
};

static bool apply(int descriptor, speed_t speed)
{
    struct termios settings;

    if (tcgetattr(descriptor, &settings) != 0)
        return false;
    cfmakeraw(&settings);
    settings.c_iflag &= ~(tcflag_t)(IXOFF | IXANY);
    settings.c_cflag &= ~(tcflag_t)(CSTOPB | CRTSCTS);
    settings.c_cflag |= CLOCAL | CREAD;
    return cfsetspeed(&settings, speed) == 0 && tcsetattr(descriptor, TCSANOW, &settings) == 0;
}

sensorhal_status terminal_configure(int descriptor, uint32_t baud, sensorhal_error *error)
{
    for (size_t i = 0; i < COUNT_OF(speeds); i++) {
        if (speeds[i].baud != baud)
            continue;
        if (!apply(descriptor, speeds[i].speed))
            return FAIL(error, SENSORHAL_E_PORT, "cannot set the port up: %s", ERRNO_TEXT(errno));
        return SENSORHAL_OK;
    }
    return FAIL(error, SENSORHAL_E_UNSUPPORTED,
                "this port takes only the standard rates, such as 57600 or 115200, and not %u",
                (unsigned)baud);
}
