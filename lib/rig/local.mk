libcore_la_SOURCES += \
	lib/number.c lib/number.h \
	lib/suggest.c \
	lib/textfile.c lib/textfile.h \
	lib/unit.c lib/unit.h
