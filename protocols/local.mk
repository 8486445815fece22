libcore_la_SOURCES += \
	protocols/canopen/client.c protocols/canopen/client.h \
	protocols/canopen/codes.c protocols/canopen/codes.h \
	protocols/canopen/emergency.c protocols/canopen/emergency.h \
	protocols/canopen/forward.c protocols/canopen/forward.h \
	protocols/canopen/frame.c protocols/canopen/frame.h \
	protocols/canopen/network.c protocols/canopen/network.h \
	protocols/canopen/port.c protocols/canopen/port.h \
	protocols/crc16.h \
	protocols/float_bits.h \
	protocols/mecom/big_data.c protocols/mecom/big_data.h \
	protocols/mecom/client.c protocols/mecom/client.h \
	protocols/mecom/download.c protocols/mecom/download.h \
	protocols/mecom/forward.c protocols/mecom/forward.h \
	protocols/mecom/frame.c protocols/mecom/frame.h \
	protocols/mecom/parameter.c protocols/mecom/parameter.h \
	protocols/mecom/value.c protocols/mecom/value.h \
	protocols/msp/client.c protocols/msp/client.h \
	protocols/msp/command.c protocols/msp/command.h \
	protocols/msp/forward.c protocols/msp/forward.h \
	protocols/msp/frame.c protocols/msp/frame.h \
	protocols/msp/i2c.c \
	protocols/msp/recal.c protocols/msp/recal.h \
	protocols/msp/spi.c \
	protocols/msp/status.c protocols/msp/status.h
