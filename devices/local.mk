libcore_la_SOURCES += devices/drivers.c

include devices/meerstetter/local.mk
include devices/meriam/local.mk
