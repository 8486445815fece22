pkginclude_HEADERS += lib/include/sensorhal/map.h

COMMANDS += serve demo
libtools_a_SOURCES += \
	tools/cli/demo.c \
	tools/cli/serve.c \
	tools/gateway/answer.c tools/gateway/answer.h \
	tools/gateway/arrival.c tools/gateway/arrival.h \
	tools/gateway/blocks.c tools/gateway/blocks.h \
	tools/gateway/change.c tools/gateway/change.h \
	tools/gateway/client.c tools/gateway/client.h \
	tools/gateway/describe.c tools/gateway/describe.h \
	tools/gateway/endpoint.c tools/gateway/endpoint.h \
	tools/gateway/gateway.c tools/gateway/gateway.h \
	tools/gateway/history.c tools/gateway/history.h \
	tools/gateway/identify.c tools/gateway/identify.h \
	tools/gateway/listener.c tools/gateway/listener.h \
	tools/gateway/log.c tools/gateway/log.h \
	tools/gateway/notify.c tools/gateway/notify.h \
	tools/gateway/order.c tools/gateway/order.h \
	tools/gateway/overview.c tools/gateway/overview.h \
	tools/gateway/plant.c tools/gateway/plant.h \
	tools/gateway/reload.c tools/gateway/reload.h \
	tools/gateway/request.c tools/gateway/request.h \
	tools/gateway/state.h \
	tools/gateway/system.c tools/gateway/system.h \
	tools/gateway/view.c tools/gateway/view.h \
	tools/gateway/words.c tools/gateway/words.h

# systemd looks here for a prefix of /usr or /usr/local.
systemdunitdir = $(prefix)/lib/systemd/system
nodist_systemdunit_DATA = tools/gateway/sensorhal.service
EXTRA_DIST += tools/gateway/sensorhal.service.in
CLEANFILES += tools/gateway/sensorhal.service
tools/gateway/sensorhal.service: tools/gateway/sensorhal.service.in Makefile
	$(AM_V_GEN)$(MKDIR_P) $(@D) && \
	sed -e 's|@bindir[@]|$(bindir)|g' -e 's|@sysconfdir[@]|$(sysconfdir)|g' \
		$(srcdir)/tools/gateway/sensorhal.service.in >$@
