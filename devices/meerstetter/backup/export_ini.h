/* The INI export of the vendor's Service Software: keys and values, and no IDs. */
#ifndef DEVICES_MEERSTETTER_BACKUP_EXPORT_INI_H
#define DEVICES_MEERSTETTER_BACKUP_EXPORT_INI_H

#include "devices/meerstetter/backup/export.h"

sensorhal_status export_read_ini(struct exported *exported);

#endif
