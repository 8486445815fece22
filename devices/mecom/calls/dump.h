/* One of the vendor's settings dumps in memory. */
#ifndef DEVICES_MECOM_CALLS_DUMP_H
#define DEVICES_MECOM_CALLS_DUMP_H

#include "devices/mecom/calls/source.h"

#include <sensorhal/mecom.h>

struct dump_line {
    char *text;
    unsigned number;
};

struct sensorhal_mecom_dump {
    char name[SOURCE_NAME_SIZE];
    struct dump_line *lines;
    size_t count;
};

sensorhal_status dump_parse(struct source *source, sensorhal_mecom_dump **dump);

#endif
