# The manual pages. Their content has one home each: the commands' tables, or a page of docs/.

EXTRA_DIST += docs/man/from-markdown.awk docs/man/sensorhal.1.scd docs/rig-file.md docs/simulator.md

if HAVE_SCDOC
nodist_man_MANS = docs/man/sensorhal-rig.5 docs/man/sensorhal-sim.7
if !CROSS_COMPILING
nodist_man_MANS += docs/man/sensorhal.1
endif
CLEANFILES += $(nodist_man_MANS)
endif

# Each recipe writes $@.in first: in a pipe, a failure would leave an empty page behind.
SCDOC_PAGE = $(SCDOC) <$@.in >$@.new && mv $@.new $@ && rm $@.in
FROM_MARKDOWN = LC_ALL=C $(AWK) -f $(srcdir)/docs/man/from-markdown.awk

docs/man/sensorhal.1: docs/man/sensorhal.1.scd sensorhal$(EXEEXT)
	$(AM_V_GEN)$(MKDIR_P) $(@D) && { \
		sed '/^; The build/,$$d' $(srcdir)/docs/man/sensorhal.1.scd && \
		./sensorhal$(EXEEXT) __manual && \
		sed '1,/^; The build/d' $(srcdir)/docs/man/sensorhal.1.scd; } >$@.in && $(SCDOC_PAGE)

docs/man/sensorhal-rig.5: docs/rig-file.md docs/man/from-markdown.awk
	$(AM_V_GEN)$(MKDIR_P) $(@D) && \
	$(FROM_MARKDOWN) -v title='sensorhal-rig(5)' \
		-v summary='the buses and devices of an installation' \
		$(srcdir)/docs/rig-file.md >$@.in && $(SCDOC_PAGE)

docs/man/sensorhal-sim.7: docs/simulator.md docs/man/from-markdown.awk
	$(AM_V_GEN)$(MKDIR_P) $(@D) && \
	$(FROM_MARKDOWN) -v title='sensorhal-sim(7)' \
		-v summary='simulated devices, their settings and faults' \
		$(srcdir)/docs/simulator.md >$@.in && $(SCDOC_PAGE)
