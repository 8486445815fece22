pkginclude_HEADERS += lib/include/sensorhal/mecom.h

libcore_la_SOURCES += \
	devices/meerstetter/audit/audit.c devices/meerstetter/audit/audit.h \
	devices/meerstetter/audit/compare.c devices/meerstetter/audit/compare.h \
	devices/meerstetter/backup/backup.c devices/meerstetter/backup/backup.h \
	devices/meerstetter/backup/dump.c devices/meerstetter/backup/dump.h \
	devices/meerstetter/backup/export.c devices/meerstetter/backup/export.h \
	devices/meerstetter/backup/export_ini.c devices/meerstetter/backup/export_ini.h \
	devices/meerstetter/backup/export_items.c devices/meerstetter/backup/export_items.h \
	devices/meerstetter/backup/export_xml.c devices/meerstetter/backup/export_xml.h \
	devices/meerstetter/backup/format1.c devices/meerstetter/backup/format1.h \
	devices/meerstetter/backup/judge.c devices/meerstetter/backup/judge.h \
	devices/meerstetter/backup/plan.c devices/meerstetter/backup/plan.h \
	devices/meerstetter/backup/readout.c devices/meerstetter/backup/readout.h \
	devices/meerstetter/backup/restore.c \
	devices/meerstetter/backup/settings.c devices/meerstetter/backup/settings.h \
	devices/meerstetter/backup/take.c \
	devices/meerstetter/canopen/dictionary.c devices/meerstetter/canopen/dictionary.h \
	devices/meerstetter/canopen/emergency.c devices/meerstetter/canopen/emergency.h \
	devices/meerstetter/canopen/objects.c devices/meerstetter/canopen/objects.h \
	devices/meerstetter/canopen/operations.c devices/meerstetter/canopen/operations.h \
	devices/meerstetter/canopen/scheme.c devices/meerstetter/canopen/scheme.h \
	devices/meerstetter/driver/catalog.c devices/meerstetter/driver/catalog.h \
	devices/meerstetter/driver/conditions.c devices/meerstetter/driver/conditions.h \
	devices/meerstetter/driver/edition.c devices/meerstetter/driver/edition.h \
	devices/meerstetter/driver/family.c devices/meerstetter/driver/family.h \
	devices/meerstetter/driver/fault.c devices/meerstetter/driver/fault.h \
	devices/meerstetter/driver/holder.c devices/meerstetter/driver/holder.h \
	devices/meerstetter/driver/interface.c devices/meerstetter/driver/interface.h \
	devices/meerstetter/driver/numbering.c devices/meerstetter/driver/numbering.h \
	devices/meerstetter/driver/operations.h \
	devices/meerstetter/driver/profiles.c devices/meerstetter/driver/profiles.h \
	devices/meerstetter/driver/read.c devices/meerstetter/driver/read.h \
	devices/meerstetter/driver/scheme.c devices/meerstetter/driver/scheme.h \
	devices/meerstetter/driver/search.c devices/meerstetter/driver/search.h \
	devices/meerstetter/driver/sensors.c devices/meerstetter/driver/sensors.h \
	devices/meerstetter/driver/shared_parameters.c \
	devices/meerstetter/driver/stop.c devices/meerstetter/driver/stop.h \
	devices/meerstetter/driver/write.c devices/meerstetter/driver/write.h \
	devices/meerstetter/files/sheet.c devices/meerstetter/files/sheet.h \
	devices/meerstetter/files/source.c devices/meerstetter/files/source.h \
	devices/meerstetter/firmware/firmware.c devices/meerstetter/firmware/firmware.h \
	devices/meerstetter/firmware/hex.c devices/meerstetter/firmware/hex.h \
	devices/meerstetter/generic/generic.c \
	devices/meerstetter/ldd112x/ldd112x.c \
	devices/meerstetter/ldd112x/parameters.c devices/meerstetter/ldd112x/parameters.h \
	devices/meerstetter/ldd130x/ldd130x.c \
	devices/meerstetter/ldd130x/parameters.c devices/meerstetter/ldd130x/parameters.h \
	devices/meerstetter/ldd1321/ldd1321.c devices/meerstetter/ldd1321/ldd1321.h \
	devices/meerstetter/ldd1321/objects.c \
	devices/meerstetter/ldd1321/parameters.c \
	devices/meerstetter/ldd1321/waveform.c \
	devices/meerstetter/ldd1321/waveform_file.c devices/meerstetter/ldd1321/waveform_file.h \
	devices/meerstetter/ldd1321/waveform_times.c devices/meerstetter/ldd1321/waveform_times.h \
	devices/meerstetter/parameters/access.c devices/meerstetter/parameters/access.h \
	devices/meerstetter/parameters/list.c devices/meerstetter/parameters/list.h \
	devices/meerstetter/parameters/notation.c devices/meerstetter/parameters/notation.h \
	devices/meerstetter/parameters/parameters.c \
	devices/meerstetter/parameters/session.c devices/meerstetter/parameters/session.h \
	devices/meerstetter/procedures/address.c devices/meerstetter/procedures/address.h \
	devices/meerstetter/procedures/raw.c devices/meerstetter/procedures/raw.h \
	devices/meerstetter/procedures/table.c devices/meerstetter/procedures/table.h \
	devices/meerstetter/procedures/tune.c \
	devices/meerstetter/rmm1182/rmm1182.c \
	devices/meerstetter/rmm1182/parameters.c devices/meerstetter/rmm1182/parameters.h \
	devices/meerstetter/tec/channels.c devices/meerstetter/tec/channels.h \
	devices/meerstetter/tec/export_words.c \
	devices/meerstetter/tec/later_parameters.c \
	devices/meerstetter/tec/objects.c \
	devices/meerstetter/tec/parameters.c \
	devices/meerstetter/tec/profile.c devices/meerstetter/tec/profile.h \
	devices/meerstetter/tec/profile_file.c devices/meerstetter/tec/profile_file.h \
	devices/meerstetter/tec/tec.c devices/meerstetter/tec/tec.h
