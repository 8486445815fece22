/* The XML export of the vendor's Configuration Software, read with Expat. */
#ifndef DEVICES_MEERSTETTER_BACKUP_EXPORT_XML_H
#define DEVICES_MEERSTETTER_BACKUP_EXPORT_XML_H

#include "devices/meerstetter/backup/export.h"

sensorhal_status export_read_xml(struct exported *exported);

#endif
