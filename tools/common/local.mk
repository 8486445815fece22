libtools_a_SOURCES += \
	tools/common/clock.c tools/common/clock.h \
	tools/common/parallel.c tools/common/parallel.h
