/* The library's clock, for programs that date their requests by it. */
#include "lib/base/clock.h"

#include <sensorhal.h>

int64_t sensorhal_clock_ns(void)
{
    return now_ns();
}
