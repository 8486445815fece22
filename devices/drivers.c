/* The one list of drivers. Those of one scheme stand together, with the least choosy last. */
#include "lib/model/driver.h"

#define DRIVERS(EACH)     \
    EACH(tec)             \
    EACH(ldd1321)         \
    EACH(ldd130x)         \
    EACH(rmm1182)         \
    EACH(ldd112x)         \
    EACH(generic_mecom)   \
    EACH(tec_canopen)     \
    EACH(ldd1321_canopen) \
    EACH(meriam)          \
    EACH(remote)

#define DECLARE(name) extern const struct driver name##_driver;
#define LIST(name) &name##_driver,

DRIVERS(DECLARE)

const struct driver *const drivers[] = {DRIVERS(LIST) NULL};
