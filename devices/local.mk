pkginclude_HEADERS += lib/include/sensorhal/mecom.h

libcore_la_SOURCES += \
	devices/drivers.c \
	devices/ldd1321/ldd1321.c devices/ldd1321/ldd1321.h \
	devices/ldd1321/parameters.c \
	devices/ldd1321/waveform.c \
	devices/ldd1321/waveform_file.c \
	devices/ldd1321/waveform_times.c \
	devices/mecom/calls/access.c devices/mecom/calls/access.h \
	devices/mecom/calls/address.c devices/mecom/calls/address.h \
	devices/mecom/calls/audit.c devices/mecom/calls/audit.h \
	devices/mecom/calls/audit_compare.c \
	devices/mecom/calls/backup.c devices/mecom/calls/backup.h \
	devices/mecom/calls/backup_format1.c \
	devices/mecom/calls/backup_take.c \
	devices/mecom/calls/dump.c devices/mecom/calls/dump.h \
	devices/mecom/calls/errand.c devices/mecom/calls/errand.h \
	devices/mecom/calls/export.c devices/mecom/calls/export.h \
	devices/mecom/calls/export_ini.c \
	devices/mecom/calls/export_xml.c \
	devices/mecom/calls/firmware.c devices/mecom/calls/firmware.h \
	devices/mecom/calls/hex.c \
	devices/mecom/calls/judge.c \
	devices/mecom/calls/list.c devices/mecom/calls/list.h \
	devices/mecom/calls/notation.c devices/mecom/calls/notation.h \
	devices/mecom/calls/parameters.c \
	devices/mecom/calls/plan.c devices/mecom/calls/plan.h \
	devices/mecom/calls/raw.c devices/mecom/calls/raw.h \
	devices/mecom/calls/restore.c \
	devices/mecom/calls/sheet.c devices/mecom/calls/sheet.h \
	devices/mecom/calls/source.c devices/mecom/calls/source.h \
	devices/mecom/calls/table.c devices/mecom/calls/table.h \
	devices/mecom/calls/tune.c \
	devices/mecom/catalog.c devices/mecom/catalog.h \
	devices/mecom/change.c \
	devices/mecom/conditions.c \
	devices/mecom/edition.c devices/mecom/edition.h \
	devices/mecom/family.c devices/mecom/family.h \
	devices/mecom/fault.c \
	devices/mecom/generic.c \
	devices/mecom/holder.c \
	devices/mecom/read.c \
	devices/mecom/scheme.c devices/mecom/scheme.h \
	devices/mecom/search.c \
	devices/mecom/sensors.c devices/mecom/sensors.h \
	devices/mecom/shared_parameters.c \
	devices/mecom/stop.c \
	devices/tec/channels.c \
	devices/tec/export_words.c \
	devices/tec/later_parameters.c \
	devices/tec/parameters.c \
	devices/tec/profile.c devices/tec/profile.h \
	devices/tec/profile_file.c \
	devices/tec/tec.c devices/tec/tec.h

include devices/meriam/local.mk
