libcore_la_SOURCES += \
	lib/bus/bus.c lib/bus/bus.h \
	lib/bus/conflict.c lib/bus/conflict.h \
	lib/bus/connection.c \
	lib/bus/exchange.c lib/bus/exchange.h \
	lib/bus/permit.c lib/bus/permit.h \
	lib/bus/trace.c \
	lib/bus/turn.c lib/bus/turn.h \
	lib/clock.c lib/clock.h \
	lib/device/act.c \
	lib/device/audit.c lib/device/audit.h \
	lib/device/advice.c lib/device/advice.h \
	lib/device/busy.c lib/device/busy.h \
	lib/device/change.c lib/device/change.h \
	lib/device/describe.c \
	lib/device/device.c lib/device/device.h \
	lib/device/identify.c \
	lib/device/physical.c lib/device/physical.h \
	lib/device/read.c \
	lib/device/rules.c lib/device/rules.h \
	lib/device/samples.c \
	lib/device/session.c lib/device/session.h \
	lib/device/settings.c \
	lib/device/stop.c \
	lib/device/write.c \
	lib/driver.h \
	lib/error.c lib/error.h \
	lib/labels.c lib/labels.h \
	lib/layout.c lib/layout.h \
	lib/names.c \
	lib/poller/line.c lib/poller/line.h \
	lib/poller/order.c lib/poller/order.h \
	lib/poller/outlet.c lib/poller/outlet.h \
	lib/poller/poll.c lib/poller/poll.h \
	lib/poller/poller.c \
	lib/poller/schedule.c lib/poller/schedule.h \
	lib/poller/watchdog.c lib/poller/watchdog.h \
	lib/probe.c \
	lib/search.c lib/search.h \
	lib/setup.h \
	lib/sync.h \
	lib/text.c lib/text.h \
	lib/transport/adapters.c \
	lib/transport/deadline.c lib/transport/deadline.h \
	lib/transport/i2cdev.c lib/transport/i2cdev.h \
	lib/transport/lookup.c lib/transport/lookup.h \
	lib/transport/node.c lib/transport/node.h \
	lib/transport/port.c \
	lib/transport/serial.c \
	lib/transport/spidev.c lib/transport/spidev.h \
	lib/transport/stream.c lib/transport/stream.h \
	lib/transport/tcp.c lib/transport/tcp.h \
	lib/transport/terminal.c lib/transport/terminal.h \
	lib/transport/transport.h \
	lib/vocabulary.c lib/vocabulary.h
