include_HEADERS = lib/include/sensorhal.h

lib_LTLIBRARIES = libsensorhal.la
libsensorhal_la_SOURCES =
libsensorhal_la_LIBADD = libcore.la
libsensorhal_la_LDFLAGS = -version-info 0:0:0 -no-undefined \
	-Wl,--version-script=$(srcdir)/lib/sensorhal.map
EXTRA_libsensorhal_la_DEPENDENCIES = lib/sensorhal.map
EXTRA_DIST += lib/sensorhal.map

libcore_la_SOURCES += \
	lib/error.c lib/error.h \
	lib/names.c \
	lib/setup.h \
	lib/text.c lib/text.h
