pkginclude_HEADERS += lib/include/sensorhal/msp.h

libcore_la_SOURCES += \
	devices/meriam/audit.c \
	devices/meriam/calibration.c \
	devices/meriam/fault.c \
	devices/meriam/identity.c \
	devices/meriam/measure.c \
	devices/meriam/meriam.c devices/meriam/meriam.h \
	devices/meriam/own_unit.c \
	devices/meriam/raw.c \
	devices/meriam/read.c \
	devices/meriam/recal.c \
	devices/meriam/scheme.c \
	devices/meriam/search.c \
	devices/meriam/units.c \
	devices/meriam/visit.c devices/meriam/visit.h
