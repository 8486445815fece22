# The whole command once more, with the family of docs/drivers.md in its list of drivers.
check_PROGRAMS += tests/toy/sensorhal
tests_toy_sensorhal_SOURCES = \
	tests/toy/drivers.c \
	tests/toy/mister.c \
	tests/toy/protocol.c tests/toy/protocol.h \
	tools/cli/main.c
tests_toy_sensorhal_LDADD = $(TOOLS_LDADD)

SCRIPT_TESTS += tests/toy/test_toy.py
