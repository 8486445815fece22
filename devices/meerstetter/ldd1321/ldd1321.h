/* What the files of the LDD-1321's driver share. */
#ifndef DEVICES_MEERSTETTER_LDD1321_LDD1321_H
#define DEVICES_MEERSTETTER_LDD1321_LDD1321_H

#include "devices/meerstetter/procedures/table.h"

extern const struct mecom_entry ldd1321_entries[];
extern const struct table_kind ldd1321_waveforms;

#endif
