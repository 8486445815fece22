libcore_la_SOURCES += \
	lib/base/clock.c lib/base/clock.h \
	lib/base/error.c lib/base/error.h \
	lib/base/hex.h \
	lib/base/number.c lib/base/number.h \
	lib/base/suggest.c \
	lib/base/sync.h \
	lib/base/text.c lib/base/text.h \
	lib/base/textfile.c lib/base/textfile.h \
	lib/base/unit.c lib/base/unit.h \
	lib/bus/bus.c lib/bus/bus.h \
	lib/bus/conflict.c lib/bus/conflict.h \
	lib/bus/connection.c lib/bus/connection.h \
	lib/bus/forwarder.h \
	lib/bus/hand_over.c lib/bus/hand_over.h \
	lib/bus/notice.c lib/bus/notice.h \
	lib/bus/permit.c lib/bus/permit.h \
	lib/bus/trace.c lib/bus/trace.h \
	lib/bus/transaction.c lib/bus/transaction.h \
	lib/bus/turn.c lib/bus/turn.h \
	lib/device/act.c lib/device/act.h \
	lib/device/admission.c lib/device/admission.h \
	lib/device/advice.c lib/device/advice.h \
	lib/device/attempt.c lib/device/attempt.h \
	lib/device/audit.c lib/device/audit.h \
	lib/device/busy.c lib/device/busy.h \
	lib/device/change.c lib/device/change.h \
	lib/device/describe.c lib/device/describe.h \
	lib/device/device.c lib/device/device.h \
	lib/device/hand_over.c lib/device/hand_over.h \
	lib/device/identify.c lib/device/identify.h \
	lib/device/lazy.c lib/device/lazy.h \
	lib/device/listening.c lib/device/listening.h \
	lib/device/perform.c lib/device/perform.h \
	lib/device/physical.c lib/device/physical.h \
	lib/device/read.c \
	lib/device/restart.c lib/device/restart.h \
	lib/device/rules.c lib/device/rules.h \
	lib/device/samples.c lib/device/samples.h \
	lib/device/session.c lib/device/session.h \
	lib/device/set_up.c lib/device/set_up.h \
	lib/device/settings.c lib/device/settings.h \
	lib/device/speed.c lib/device/speed.h \
	lib/device/stop.c lib/device/stop.h \
	lib/device/write.c lib/device/write.h \
	lib/model/driver.h \
	lib/model/labels.c lib/model/labels.h \
	lib/model/layout.c lib/model/layout.h \
	lib/model/names.c \
	lib/model/search.c lib/model/search.h \
	lib/model/vocabulary.c lib/model/vocabulary.h \
	lib/poller/change_queue.c lib/poller/change_queue.h \
	lib/poller/delivery.c lib/poller/delivery.h \
	lib/poller/forward_queue.c lib/poller/forward_queue.h \
	lib/poller/forwarding.c lib/poller/forwarding.h \
	lib/poller/frame.c lib/poller/frame.h \
	lib/poller/hand_over.c lib/poller/hand_over.h \
	lib/poller/fast_baud.c lib/poller/fast_baud.h \
	lib/poller/line.c lib/poller/line.h \
	lib/poller/poll.c lib/poller/poll.h \
	lib/poller/poller.c \
	lib/poller/schedule.c lib/poller/schedule.h \
	lib/poller/watchdog.c lib/poller/watchdog.h \
	lib/probe/probe.c \
	lib/transport/adapters.c \
	lib/transport/borrowed.c lib/transport/borrowed.h \
	lib/transport/can.c lib/transport/can.h \
	lib/transport/can_link.c lib/transport/can_link.h \
	lib/transport/closing.c lib/transport/closing.h \
	lib/transport/deadline.c lib/transport/deadline.h \
	lib/transport/holder.c lib/transport/holder.h \
	lib/transport/i2cdev.c lib/transport/i2cdev.h \
	lib/transport/lookup.c lib/transport/lookup.h \
	lib/transport/node.c lib/transport/node.h \
	lib/transport/parting.c lib/transport/parting.h \
	lib/transport/port.c lib/transport/port.h \
	lib/transport/raw_server.c \
	lib/transport/rfc2217.c \
	lib/transport/serial.c \
	lib/transport/slcan.c \
	lib/transport/socketcan.c \
	lib/transport/spidev.c lib/transport/spidev.h \
	lib/transport/stream.c lib/transport/stream.h \
	lib/transport/tcp.c lib/transport/tcp.h \
	lib/transport/telnet.c lib/transport/telnet.h \
	lib/transport/terminal.c lib/transport/terminal.h \
	lib/transport/transport.h
