libcore_la_SOURCES += \
	devices/drivers.c \
	devices/ldd1321/ldd1321.c \
	devices/mecom/change.c \
	devices/mecom/family.c devices/mecom/family.h \
	devices/mecom/fault.c \
	devices/mecom/generic.c \
	devices/mecom/read.c \
	devices/mecom/scheme.c devices/mecom/scheme.h \
	devices/mecom/search.c \
	devices/tec/tec.c

include devices/meriam/local.mk
