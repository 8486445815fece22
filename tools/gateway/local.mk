pkginclude_HEADERS += lib/include/sensorhal/map.h

libtools_a_SOURCES += \
	tools/gateway/gateway.c tools/gateway/gateway.h \
	tools/gateway/modbus/addresses.c tools/gateway/modbus/addresses.h \
	tools/gateway/modbus/admission.c tools/gateway/modbus/admission.h \
	tools/gateway/modbus/answer.c tools/gateway/modbus/answer.h \
	tools/gateway/modbus/block_write.c tools/gateway/modbus/block_write.h \
	tools/gateway/modbus/blocks.c tools/gateway/modbus/blocks.h \
	tools/gateway/modbus/client.h \
	tools/gateway/modbus/connection.c tools/gateway/modbus/connection.h \
	tools/gateway/modbus/context.h \
	tools/gateway/modbus/describe.c tools/gateway/modbus/describe.h \
	tools/gateway/modbus/device_id.c tools/gateway/modbus/device_id.h \
	tools/gateway/modbus/edits.c tools/gateway/modbus/edits.h \
	tools/gateway/modbus/history.c tools/gateway/modbus/history.h \
	tools/gateway/modbus/mistakes.c tools/gateway/modbus/mistakes.h \
	tools/gateway/modbus/overview.c tools/gateway/modbus/overview.h \
	tools/gateway/modbus/progress.c tools/gateway/modbus/progress.h \
	tools/gateway/modbus/refusal.c tools/gateway/modbus/refusal.h \
	tools/gateway/modbus/repeats.c tools/gateway/modbus/repeats.h \
	tools/gateway/modbus/request.c tools/gateway/modbus/request.h \
	tools/gateway/modbus/scans.c tools/gateway/modbus/scans.h \
	tools/gateway/modbus/server.c tools/gateway/modbus/server.h \
	tools/gateway/modbus/table_read.c tools/gateway/modbus/table_read.h \
	tools/gateway/modbus/table_write.c tools/gateway/modbus/table_write.h \
	tools/gateway/modbus/words.c tools/gateway/modbus/words.h \
	tools/gateway/modbus/write.c tools/gateway/modbus/write.h \
	tools/gateway/modbus/write_log.c tools/gateway/modbus/write_log.h \
	tools/gateway/modbus/write_plan.c tools/gateway/modbus/write_plan.h \
	tools/gateway/modbus/write_queue.c tools/gateway/modbus/write_queue.h \
	tools/gateway/monitor/collector.c tools/gateway/monitor/collector.h \
	tools/gateway/monitor/monitor.c tools/gateway/monitor/monitor.h \
	tools/gateway/monitor/worker.c tools/gateway/monitor/worker.h \
	tools/gateway/notify.c tools/gateway/notify.h \
	tools/gateway/options.h \
	tools/gateway/reload.c tools/gateway/reload.h \
	tools/gateway/service/client.c tools/gateway/service/client.h \
	tools/gateway/service/context.h \
	tools/gateway/service/lender.c tools/gateway/service/lender.h \
	tools/gateway/service/port.c tools/gateway/service/port.h \
	tools/gateway/service/ports.c tools/gateway/service/ports.h \
	tools/gateway/service/request.c tools/gateway/service/request.h \
	tools/gateway/shared/activity.h \
	tools/gateway/shared/arrival.c tools/gateway/shared/arrival.h \
	tools/gateway/shared/background.c tools/gateway/shared/background.h \
	tools/gateway/shared/encode.c tools/gateway/shared/encode.h \
	tools/gateway/shared/endpoint.c tools/gateway/shared/endpoint.h \
	tools/gateway/shared/listener.c tools/gateway/shared/listener.h \
	tools/gateway/shared/log.c tools/gateway/shared/log.h \
	tools/gateway/shared/monitoring.h \
	tools/gateway/shared/seen_tables.c tools/gateway/shared/seen_tables.h \
	tools/gateway/shared/served_rig.c tools/gateway/shared/served_rig.h \
	tools/gateway/shared/snapshot.c tools/gateway/shared/snapshot.h \
	tools/gateway/shared/system.c tools/gateway/shared/system.h \
	tools/gateway/shared/trends.c tools/gateway/shared/trends.h

include tools/gateway/http/local.mk
include tools/gateway/mqtt/local.mk

# systemd looks here for a prefix of /usr or /usr/local.
systemdunitdir = $(prefix)/lib/systemd/system
nodist_systemdunit_DATA = tools/gateway/sensorhal.service
EXTRA_DIST += tools/gateway/sensorhal.service.in
CLEANFILES += tools/gateway/sensorhal.service
tools/gateway/sensorhal.service: tools/gateway/sensorhal.service.in Makefile
	$(AM_V_GEN)$(MKDIR_P) $(@D) && \
	sed -e 's|@bindir[@]|$(bindir)|g' -e 's|@sysconfdir[@]|$(sysconfdir)|g' \
		$(srcdir)/tools/gateway/sensorhal.service.in >$@
