/* From the rows of a CSV file to a waveform. */
#ifndef DEVICES_MEERSTETTER_LDD1321_WAVEFORM_FILE_H
#define DEVICES_MEERSTETTER_LDD1321_WAVEFORM_FILE_H

#include "devices/meerstetter/ldd1321/ldd1321.h"

/* Each item is the bits of a FLOAT32. */
bool waveform_recognises(const struct sheet_row *row);
sensorhal_status waveform_parse(struct sheet *sheet, sensorhal_mecom_table *table);

#endif
