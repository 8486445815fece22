/* One of the vendor's settings dumps in memory. */
#ifndef DEVICES_MEERSTETTER_BACKUP_DUMP_H
#define DEVICES_MEERSTETTER_BACKUP_DUMP_H

#include "devices/meerstetter/files/source.h"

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
