libtools_a_SOURCES += \
	tools/sim/canopen/canopen.c tools/sim/canopen/canopen.h \
	tools/sim/canopen/communication.c tools/sim/canopen/communication.h \
	tools/sim/canopen/indices.c tools/sim/canopen/indices.h \
	tools/sim/canopen/nmt.c tools/sim/canopen/nmt.h \
	tools/sim/canopen/node.h \
	tools/sim/canopen/protocol.c tools/sim/canopen/protocol.h \
	tools/sim/canopen/sdo.c tools/sim/canopen/sdo.h \
	tools/sim/line/bursts.c tools/sim/line/bursts.h \
	tools/sim/line/can/adapter.c tools/sim/line/can/adapter.h \
	tools/sim/line/can/bus.c tools/sim/line/can/bus.h \
	tools/sim/line/can/control.c tools/sim/line/can/control.h \
	tools/sim/line/can/damage.c tools/sim/line/can/damage.h \
	tools/sim/line/can/queue.c tools/sim/line/can/queue.h \
	tools/sim/line/can/stations.c tools/sim/line/can/stations.h \
	tools/sim/line/control.c tools/sim/line/control.h \
	tools/sim/line/device_control.c tools/sim/line/device_control.h \
	tools/sim/line/fault.c tools/sim/line/fault.h \
	tools/sim/line/line.c tools/sim/line/line.h \
	tools/sim/line/port.c tools/sim/line/port.h \
	tools/sim/line/pty.c \
	tools/sim/line/rack.c tools/sim/line/rack.h \
	tools/sim/line/replay.c tools/sim/line/replay.h \
	tools/sim/line/tcp.c tools/sim/line/tcp.h \
	tools/sim/line/wire.c tools/sim/line/wire.h \
	tools/sim/mecom/access.c tools/sim/mecom/access.h \
	tools/sim/mecom/bootloader.c tools/sim/mecom/bootloader.h \
	tools/sim/mecom/call.c tools/sim/mecom/call.h \
	tools/sim/mecom/commands.c tools/sim/mecom/commands.h \
	tools/sim/mecom/device.c tools/sim/mecom/device.h \
	tools/sim/mecom/later_tec_parameters.c \
	tools/sim/mecom/ldd112x.c \
	tools/sim/mecom/ldd130x.c \
	tools/sim/mecom/ldd1321.c \
	tools/sim/mecom/ldd1321_parameters.c \
	tools/sim/mecom/lookup_table.c tools/sim/mecom/lookup_table.h \
	tools/sim/mecom/mecom.c tools/sim/mecom/mecom.h \
	tools/sim/mecom/parameter.h \
	tools/sim/mecom/parameter_commands.c tools/sim/mecom/parameter_commands.h \
	tools/sim/mecom/replay.c tools/sim/mecom/replay.h \
	tools/sim/mecom/rmm1182.c \
	tools/sim/mecom/settings.c tools/sim/mecom/settings.h \
	tools/sim/mecom/shared_parameters.c \
	tools/sim/mecom/store.c tools/sim/mecom/store.h \
	tools/sim/mecom/tec.c \
	tools/sim/mecom/tec_parameters.c \
	tools/sim/mecom/thermal.c tools/sim/mecom/thermal.h \
	tools/sim/mecom/timers.c tools/sim/mecom/timers.h \
	tools/sim/mecom/traits.c tools/sim/mecom/traits.h \
	tools/sim/meriam/channel.c tools/sim/meriam/channel.h \
	tools/sim/meriam/commands.c tools/sim/meriam/commands.h \
	tools/sim/meriam/meriam.c tools/sim/meriam/meriam.h \
	tools/sim/meriam/module.c tools/sim/meriam/module.h \
	tools/sim/meriam/recal.c tools/sim/meriam/recal.h \
	tools/sim/meriam/replay.c tools/sim/meriam/replay.h \
	tools/sim/meriam/settings.c tools/sim/meriam/settings.h \
	tools/sim/meriam/units.c tools/sim/meriam/units.h \
	tools/sim/model/can_frame.c tools/sim/model/can_frame.h \
	tools/sim/model/clock.h \
	tools/sim/model/device.c tools/sim/model/device.h \
	tools/sim/model/journal.c tools/sim/model/journal.h \
	tools/sim/model/random.h \
	tools/sim/model/setting.c tools/sim/model/setting.h \
	tools/sim/model/text.c tools/sim/model/text.h \
	tools/sim/sim.h
