COMMANDS += meerstetter
libtools_a_SOURCES += \
	tools/cli/mecom/address.c \
	tools/cli/mecom/backup.c \
	tools/cli/mecom/commands.c tools/cli/mecom/commands.h \
	tools/cli/mecom/firmware.c \
	tools/cli/mecom/job.c tools/cli/mecom/job.h \
	tools/cli/mecom/list.c \
	tools/cli/mecom/load.c \
	tools/cli/mecom/lookup.c \
	tools/cli/mecom/parameters.c \
	tools/cli/mecom/raw.c \
	tools/cli/mecom/restore.c \
	tools/cli/mecom/tune.c
