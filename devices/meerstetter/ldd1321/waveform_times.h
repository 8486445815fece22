/* The column of a waveform's file that says when each sample comes. The device has one step. */
#ifndef DEVICES_MEERSTETTER_LDD1321_WAVEFORM_TIMES_H
#define DEVICES_MEERSTETTER_LDD1321_WAVEFORM_TIMES_H

#include "devices/meerstetter/ldd1321/ldd1321.h"

/*
 * In waveform_times.c. If a column has the times, numbers or durations of the rows from `start` on,
 * it checks that they are even, and gives the table their step.
 */
sensorhal_status waveform_check_times(struct sheet *sheet, size_t start,
                                      const struct sheet_row *header, size_t column,
                                      sensorhal_mecom_table *table);

#endif
