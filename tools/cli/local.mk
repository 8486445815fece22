bin_PROGRAMS = sensorhal
sensorhal_SOURCES = tools/cli/main.c
sensorhal_LDADD = $(TOOLS_LDADD)

# What every subcommand builds on.
libtools_a_SOURCES += \
	tools/cli/clock.c tools/cli/clock.h \
	tools/cli/command.h \
	tools/cli/csv.c tools/cli/csv.h \
	tools/cli/help.c tools/cli/help.h \
	tools/cli/interrupt.c tools/cli/interrupt.h \
	tools/cli/jsonl.c tools/cli/jsonl.h \
	tools/cli/options.c tools/cli/options.h \
	tools/cli/outfile.c tools/cli/outfile.h \
	tools/cli/parallel.c tools/cli/parallel.h \
	tools/cli/parse.c tools/cli/parse.h \
	tools/cli/points.c tools/cli/points.h \
	tools/cli/progress.c tools/cli/progress.h \
	tools/cli/prompt.c tools/cli/prompt.h \
	tools/cli/reading.c tools/cli/reading.h \
	tools/cli/report.c tools/cli/report.h \
	tools/cli/selection.c tools/cli/selection.h \
	tools/cli/table.c tools/cli/table.h \
	tools/cli/terminal.c tools/cli/terminal.h \
	tools/cli/trace.c

COMMANDS += audit complete do get info log manual probe set wait watch
libtools_a_SOURCES += \
	tools/cli/complete.c \
	tools/cli/do.c \
	tools/cli/facts.c tools/cli/facts.h \
	tools/cli/get.c \
	tools/cli/audit.c \
	tools/cli/info.c \
	tools/cli/log.c \
	tools/cli/logfile.c tools/cli/logfile.h \
	tools/cli/logformat.c tools/cli/logformat.h \
	tools/cli/logmatch.c tools/cli/logmatch.h \
	tools/cli/manual.c \
	tools/cli/monitor.c tools/cli/monitor.h \
	tools/cli/probe.c \
	tools/cli/rigwriter.c tools/cli/rigwriter.h \
	tools/cli/screen.c tools/cli/screen.h \
	tools/cli/set.c \
	tools/cli/survey.c tools/cli/survey.h \
	tools/cli/trend.c tools/cli/trend.h \
	tools/cli/wait.c \
	tools/cli/watch.c

# Any folder adds `const struct command NAME_command` to the program by `COMMANDS += NAME`.
CLEANFILES += tools/cli/commands.inc
BUILT_SOURCES += tools/cli/commands.inc
$(sensorhal_OBJECTS): tools/cli/commands.inc
tools/cli/commands.inc: Makefile
	$(AM_V_GEN)$(MKDIR_P) $(@D) && \
	for name in $(COMMANDS); do echo "COMMAND($$name)"; done >$@

# Bash looks for a completion by the name of its command.
completiondir = $(datadir)/bash-completion/completions
dist_completion_DATA = tools/cli/completion/sensorhal
