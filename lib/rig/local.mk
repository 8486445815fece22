pkginclude_HEADERS += lib/include/sensorhal/table.h

libcore_la_SOURCES += \
	lib/rig/access.c lib/rig/access.h \
	lib/rig/buses.c lib/rig/buses.h \
	lib/rig/detour.c lib/rig/detour.h \
	lib/rig/devices.c lib/rig/devices.h \
	lib/rig/document.c lib/rig/document.h \
	lib/rig/keys.c lib/rig/keys.h \
	lib/rig/network.c lib/rig/network.h \
	lib/rig/parse.c lib/rig/parse.h \
	lib/rig/points.c lib/rig/points.h \
	lib/rig/rig.c lib/rig/rig.h \
	lib/rig/settings.c lib/rig/settings.h \
	lib/rig/syntax.c lib/rig/syntax.h \
	lib/rig/table_types.c \
	lib/rig/tables.c lib/rig/tables.h \
	lib/rig/tags.c lib/rig/tags.h \
	lib/rig/units.c lib/rig/units.h \
	lib/rig/values.c lib/rig/values.h \
	lib/rig/warnings.c lib/rig/warnings.h

EXTRA_DIST += docs/rig-file.md examples/rig.ini
