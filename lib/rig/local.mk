libcore_la_SOURCES += \
	lib/base/number.c lib/base/number.h \
	lib/base/suggest.c \
	lib/base/textfile.c lib/base/textfile.h \
	lib/base/unit.c lib/base/unit.h

libcore_la_SOURCES += \
	lib/rig/access.c lib/rig/access.h \
	lib/rig/buses.c \
	lib/rig/devices.c \
	lib/rig/document.c lib/rig/document.h \
	lib/rig/keys.c lib/rig/keys.h \
	lib/rig/network.c lib/rig/network.h \
	lib/rig/parse.c \
	lib/rig/points.c \
	lib/rig/rig.c lib/rig/rig.h \
	lib/rig/settings.c \
	lib/rig/syntax.c lib/rig/syntax.h \
	lib/rig/values.c lib/rig/values.h

COMMANDS += check map
libtools_a_SOURCES += \
	tools/cli/commands/check/check.c \
	tools/cli/commands/map/map.c \
	tools/cli/commands/check/review.c tools/cli/commands/check/review.h \
	tools/cli/commands/map/tags.c tools/cli/commands/map/tags.h

EXTRA_DIST += docs/rig-file.md examples/rig.ini
