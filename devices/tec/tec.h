/* What the files of the TEC family's driver share. */
#ifndef DEVICES_TEC_TEC_H
#define DEVICES_TEC_TEC_H

#include "devices/mecom/calls/table.h"

extern const struct mecom_entry tec_entries[];
extern const struct table_kind tec_profiles;

#endif
