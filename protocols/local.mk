libcore_la_SOURCES += \
	protocols/crc16.h \
	protocols/float_bits.h \
	protocols/mecom/frame.c protocols/mecom/frame.h \
	protocols/msp/frame.c protocols/msp/frame.h
