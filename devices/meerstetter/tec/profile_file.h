/* From the rows of a CSV file to the records of a temperature profile. */
#ifndef DEVICES_MEERSTETTER_TEC_PROFILE_FILE_H
#define DEVICES_MEERSTETTER_TEC_PROFILE_FILE_H

#include "devices/meerstetter/tec/profile.h"

/* The last record that it gives is END_OF_FILE, with the CRC. */
bool profile_recognises(const struct sheet_row *row);
sensorhal_status profile_parse(struct sheet *sheet, sensorhal_mecom_table *table);

#endif
