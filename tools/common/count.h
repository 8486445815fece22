/* What C leaves to each program. */
#ifndef TOOLS_COMMON_COUNT_H
#define TOOLS_COMMON_COUNT_H

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

#endif
