libtools_a_SOURCES += \
	tools/gateway/http/api.c tools/gateway/http/api.h \
	tools/gateway/http/body.c tools/gateway/http/body.h \
	tools/gateway/http/connections.c tools/gateway/http/connections.h \
	tools/gateway/http/metrics.c tools/gateway/http/metrics.h \
	tools/gateway/http/page.c tools/gateway/http/page.h \
	tools/gateway/http/plain_errors.c tools/gateway/http/plain_errors.h \
	tools/gateway/http/routes.c tools/gateway/http/routes.h \
	tools/gateway/http/server.c tools/gateway/http/server.h

PAGE_FILES = \
	tools/gateway/http/page/devices.js \
	tools/gateway/http/page/icon.svg \
	tools/gateway/http/page/index.html \
	tools/gateway/http/page/main.js \
	tools/gateway/http/page/plot.js \
	tools/gateway/http/page/style.css \
	tools/gateway/http/page/tables.js \
	tools/gateway/http/page/text.js
EXTRA_DIST += $(PAGE_FILES)

# Each file becomes an array of bytes: main.js is main_js.
BUILT_SOURCES += tools/gateway/http/page.inc
CLEANFILES += tools/gateway/http/page.inc
tools/gateway/http/page.$(OBJEXT): tools/gateway/http/page.inc
tools/gateway/http/page.inc: $(PAGE_FILES)
	$(AM_V_GEN)$(MKDIR_P) $(@D) && \
	for file in $(PAGE_FILES); do \
		echo "static const unsigned char $$(basename $$file | tr . _)[] = {" && \
		od -An -v -tx1 $(srcdir)/$$file | sed 's/ \([0-9a-f][0-9a-f]\)/0x\1,/g' && \
		echo '};' || exit 1; \
	done >$@.new && mv $@.new $@
