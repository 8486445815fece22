/* What the files of the LDD-1321's driver share. */
#ifndef DEVICES_MEERSTETTER_LDD1321_LDD1321_H
#define DEVICES_MEERSTETTER_LDD1321_LDD1321_H

#include "devices/meerstetter/procedures/table.h"

extern const struct mecom_entry ldd1321_entries[];
extern const struct table_kind ldd1321_waveforms;

/* In waveform_file.c. Each item is the bits of a FLOAT32. */
bool waveform_recognises(const struct sheet_row *row);
sensorhal_status waveform_parse(struct sheet *sheet, sensorhal_mecom_table *table);

/*
 * In waveform_times.c. If a column has the times, numbers or durations of the rows from `start` on,
 * it checks that they are even, and gives the table their step.
 */
sensorhal_status waveform_check_times(struct sheet *sheet, size_t start,
                                      const struct sheet_row *header, size_t column,
                                      sensorhal_mecom_table *table);

#endif
