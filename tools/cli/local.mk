bin_PROGRAMS = sensorhal
sensorhal_SOURCES = tools/cli/main.c
sensorhal_LDADD = $(TOOLS_LDADD)

libtools_a_SOURCES += \
	tools/cli/arguments/command.h \
	tools/cli/arguments/help.c tools/cli/arguments/help.h \
	tools/cli/arguments/options.c tools/cli/arguments/options.h \
	tools/cli/arguments/parse.c tools/cli/arguments/parse.h \
	tools/cli/arguments/points.c tools/cli/arguments/points.h \
	tools/cli/arguments/selection.c tools/cli/arguments/selection.h \
	tools/cli/output/csv.c tools/cli/output/csv.h \
	tools/cli/output/facts.c tools/cli/output/facts.h \
	tools/cli/output/fit.c tools/cli/output/fit.h \
	tools/cli/output/interrupt.c tools/cli/output/interrupt.h \
	tools/cli/output/jsonl.c tools/cli/output/jsonl.h \
	tools/cli/output/outfile.c tools/cli/output/outfile.h \
	tools/cli/output/progress.c tools/cli/output/progress.h \
	tools/cli/output/report.c tools/cli/output/report.h \
	tools/cli/output/table.c tools/cli/output/table.h \
	tools/cli/output/terminal.c tools/cli/output/terminal.h \
	tools/cli/output/trace.c tools/cli/output/trace.h

COMMANDS += audit check complete demo do get info log manual map meerstetter msp probe serve set sim wait watch
libtools_a_SOURCES += \
	tools/cli/commands/audit.c \
	tools/cli/commands/check/check.c \
	tools/cli/commands/check/review.c tools/cli/commands/check/review.h \
	tools/cli/commands/complete.c \
	tools/cli/commands/demo.c \
	tools/cli/commands/do.c \
	tools/cli/commands/get.c \
	tools/cli/commands/info.c \
	tools/cli/commands/log/file.c tools/cli/commands/log/file.h \
	tools/cli/commands/log/follow.c tools/cli/commands/log/follow.h \
	tools/cli/commands/log/format.c tools/cli/commands/log/format.h \
	tools/cli/commands/log/log.c \
	tools/cli/commands/log/match.c tools/cli/commands/log/match.h \
	tools/cli/commands/log/syncer.c tools/cli/commands/log/syncer.h \
	tools/cli/commands/log/tail.c tools/cli/commands/log/tail.h \
	tools/cli/commands/manual.c \
	tools/cli/commands/map/map.c \
	tools/cli/commands/map/tags.c tools/cli/commands/map/tags.h \
	tools/cli/commands/mecom/address.c tools/cli/commands/mecom/address.h \
	tools/cli/commands/mecom/backup.c \
	tools/cli/commands/mecom/firmware.c \
	tools/cli/commands/mecom/job.c tools/cli/commands/mecom/job.h \
	tools/cli/commands/mecom/list.c \
	tools/cli/commands/mecom/load.c \
	tools/cli/commands/mecom/mecom.c tools/cli/commands/mecom/mecom.h \
	tools/cli/commands/mecom/parameters.c \
	tools/cli/commands/mecom/raw.c \
	tools/cli/commands/mecom/restore.c \
	tools/cli/commands/mecom/table.c \
	tools/cli/commands/mecom/tune.c \
	tools/cli/commands/msp/calibration.c \
	tools/cli/commands/msp/dialogue.c tools/cli/commands/msp/dialogue.h \
	tools/cli/commands/msp/instrument.c tools/cli/commands/msp/instrument.h \
	tools/cli/commands/msp/measure.c \
	tools/cli/commands/msp/msp.c tools/cli/commands/msp/msp.h \
	tools/cli/commands/msp/points.c \
	tools/cli/commands/msp/raw.c \
	tools/cli/commands/msp/recal.c \
	tools/cli/commands/msp/record.c tools/cli/commands/msp/record.h \
	tools/cli/commands/msp/units.c \
	tools/cli/commands/probe/probe.c \
	tools/cli/commands/probe/rig_writer.c tools/cli/commands/probe/rig_writer.h \
	tools/cli/commands/probe/survey.c tools/cli/commands/probe/survey.h \
	tools/cli/commands/serve.c \
	tools/cli/commands/set.c \
	tools/cli/commands/shared/fault.c tools/cli/commands/shared/fault.h \
	tools/cli/commands/shared/lending.c tools/cli/commands/shared/lending.h \
	tools/cli/commands/shared/prompt.c tools/cli/commands/shared/prompt.h \
	tools/cli/commands/shared/reading.c tools/cli/commands/shared/reading.h \
	tools/cli/commands/shared/sampler.c tools/cli/commands/shared/sampler.h \
	tools/cli/commands/shared/served.c tools/cli/commands/shared/served.h \
	tools/cli/commands/sim.c \
	tools/cli/commands/wait.c \
	tools/cli/commands/watch/notices.c tools/cli/commands/watch/notices.h \
	tools/cli/commands/watch/screen.c tools/cli/commands/watch/screen.h \
	tools/cli/commands/watch/trend.c tools/cli/commands/watch/trend.h \
	tools/cli/commands/watch/watch.c

# Each NAME in COMMANDS is a `const struct command NAME_command`.
CLEANFILES += tools/cli/commands.inc
BUILT_SOURCES += tools/cli/commands.inc
$(sensorhal_OBJECTS): tools/cli/commands.inc
tools/cli/commands.inc: Makefile
	$(AM_V_GEN)$(MKDIR_P) $(@D) && \
	for name in $(COMMANDS); do echo "COMMAND($$name)"; done >$@

# Bash looks for a completion by the name of its command.
completiondir = $(datadir)/bash-completion/completions
dist_completion_DATA = tools/cli/completion/sensorhal
