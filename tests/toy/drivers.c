/* Takes the place of devices/drivers.c, where a real family adds its one line. */
#include "lib/model/driver.h"

extern const struct driver mister_driver;

const struct driver *const drivers[] = {&mister_driver, NULL};
