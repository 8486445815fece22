COMMANDS += msp
libtools_a_SOURCES += \
	tools/cli/msp/calibration.c \
	tools/cli/msp/dialogue.c tools/cli/msp/dialogue.h \
	tools/cli/msp/instrument.c tools/cli/msp/instrument.h \
	tools/cli/msp/measure.c \
	tools/cli/msp/msp.c tools/cli/msp/msp.h \
	tools/cli/msp/points.c \
	tools/cli/msp/raw.c \
	tools/cli/msp/recal.c \
	tools/cli/msp/record.c tools/cli/msp/record.h \
	tools/cli/msp/units.c
