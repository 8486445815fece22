SCRIPT_TESTS += \
	tests/remote/test_commands.py \
	tests/remote/test_detour.py \
	tests/remote/test_network.py \
	tests/remote/test_program.py \
	tests/remote/test_units.py
EXTRA_DIST += tests/support/remote.py

check_PROGRAMS += tests/remote/console
tests_remote_console_LDADD = libcore.la
