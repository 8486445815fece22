pkginclude_HEADERS += lib/include/sensorhal/msp.h

libcore_la_SOURCES += \
	devices/meriam/driver/audit.c devices/meriam/driver/audit.h \
	devices/meriam/driver/fault.c devices/meriam/driver/fault.h \
	devices/meriam/driver/identity.c devices/meriam/driver/identity.h \
	devices/meriam/driver/measure.c devices/meriam/driver/measure.h \
	devices/meriam/driver/meriam.c devices/meriam/driver/meriam.h \
	devices/meriam/driver/read.c devices/meriam/driver/read.h \
	devices/meriam/driver/scheme.c \
	devices/meriam/driver/search.c devices/meriam/driver/search.h \
	devices/meriam/driver/units.c devices/meriam/driver/units.h \
	devices/meriam/procedures/calibration.c \
	devices/meriam/procedures/own_unit.c \
	devices/meriam/procedures/raw.c \
	devices/meriam/procedures/recal.c \
	devices/meriam/procedures/session.c devices/meriam/procedures/session.h
