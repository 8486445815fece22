/* What to tell somebody who named a point that is not there. */
#ifndef LIB_DEVICE_ADVICE_H
#define LIB_DEVICE_ADVICE_H

#include "lib/model/layout.h"

/* A name, and what may stand in its place. */
struct wanted {
    const char *name;
    bool is_pattern;
    bool setpoints_only;
    bool actions_too;
};

/* From the least helpful to the most. */
enum advice_rank {
    ADVICE_NONE,
    ADVICE_CHANNELS, /* Lists the channels. */
    ADVICE_POINTS,   /* Lists the points of the channel that was named. */
    ADVICE_NAME      /* Gives the name that was probably meant. */
};

struct advice {
    enum advice_rank rank;
    char text[400];
};

/* Replaces the advice, which starts as zeros, if this layout has a better one. */
void advice_improve(struct advice *advice, const struct layout *layout,
                    const struct wanted *wanted);

#endif
