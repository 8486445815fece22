/* The values of an export, as its reader collects them. */
#ifndef DEVICES_MEERSTETTER_BACKUP_EXPORT_ITEMS_H
#define DEVICES_MEERSTETTER_BACKUP_EXPORT_ITEMS_H

#include "devices/meerstetter/backup/export.h"

/* Adds an item with a copy of `text`. */
sensorhal_status export_add(struct exported *exported, struct export_item item, const char *text);

#endif
