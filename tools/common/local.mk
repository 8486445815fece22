libtools_a_SOURCES += \
	tools/common/clock.c tools/common/clock.h \
	tools/common/count.h \
	tools/common/json.c tools/common/json.h \
	tools/common/parallel.c tools/common/parallel.h \
	tools/common/text.c tools/common/text.h \
	tools/common/thread.c tools/common/thread.h
