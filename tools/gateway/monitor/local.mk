libtools_a_SOURCES += \
	tools/gateway/monitor/collector.c tools/gateway/monitor/collector.h \
	tools/gateway/monitor/encode.c tools/gateway/monitor/encode.h \
	tools/gateway/monitor/errand.c tools/gateway/monitor/errand.h \
	tools/gateway/monitor/monitor.c tools/gateway/monitor/monitor.h \
	tools/gateway/monitor/scene.h \
	tools/gateway/monitor/snapshot.c tools/gateway/monitor/snapshot.h \
	tools/gateway/monitor/trends.c tools/gateway/monitor/trends.h \
	tools/gateway/monitor/worker.c tools/gateway/monitor/worker.h \
	tools/gateway/monitor/http/api.c tools/gateway/monitor/http/api.h \
	tools/gateway/monitor/http/body.c tools/gateway/monitor/http/body.h \
	tools/gateway/monitor/http/guests.c tools/gateway/monitor/http/guests.h \
	tools/gateway/monitor/http/metrics.c tools/gateway/monitor/http/metrics.h \
	tools/gateway/monitor/http/page.c tools/gateway/monitor/http/page.h \
	tools/gateway/monitor/http/routes.c tools/gateway/monitor/http/routes.h \
	tools/gateway/monitor/http/server.c tools/gateway/monitor/http/server.h \
	tools/gateway/monitor/mqtt/mqtt.h

if HAVE_MQTT
libtools_a_SOURCES += \
	tools/gateway/monitor/mqtt/credentials.c tools/gateway/monitor/mqtt/credentials.h \
	tools/gateway/monitor/mqtt/dial.c tools/gateway/monitor/mqtt/dial.h \
	tools/gateway/monitor/mqtt/ledger.c tools/gateway/monitor/mqtt/ledger.h \
	tools/gateway/monitor/mqtt/messages.c tools/gateway/monitor/mqtt/messages.h \
	tools/gateway/monitor/mqtt/mqtt.c
else
libtools_a_SOURCES += tools/gateway/monitor/mqtt/absent.c
endif

PAGE_FILES = \
	tools/gateway/monitor/page/devices.js \
	tools/gateway/monitor/page/icon.svg \
	tools/gateway/monitor/page/index.html \
	tools/gateway/monitor/page/main.js \
	tools/gateway/monitor/page/plot.js \
	tools/gateway/monitor/page/style.css \
	tools/gateway/monitor/page/tables.js \
	tools/gateway/monitor/page/text.js
EXTRA_DIST += $(PAGE_FILES)

# Each file becomes an array of bytes: main.js is main_js.
BUILT_SOURCES += tools/gateway/monitor/page.inc
CLEANFILES += tools/gateway/monitor/page.inc
tools/gateway/monitor/http/page.$(OBJEXT): tools/gateway/monitor/page.inc
tools/gateway/monitor/page.inc: $(PAGE_FILES)
	$(AM_V_GEN)$(MKDIR_P) $(@D) && \
	for file in $(PAGE_FILES); do \
		echo "static const unsigned char $$(basename $$file | tr . _)[] = {" && \
		od -An -v -tx1 $(srcdir)/$$file | sed 's/ \([0-9a-f][0-9a-f]\)/0x\1,/g' && \
		echo '};' || exit 1; \
	done >$@.new && mv $@.new $@
