libcore_la_SOURCES += \
	lib/remote/client.c lib/remote/client.h \
	lib/remote/connection.c lib/remote/connection.h \
	lib/remote/description.c lib/remote/description.h \
	lib/remote/driver.c \
	lib/remote/read.c lib/remote/read.h \
	lib/remote/remote.h \
	lib/remote/scheme.c \
	lib/remote/status.c lib/remote/status.h
