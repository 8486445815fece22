UNIT_TESTS += tests/cli/test_output
tests_cli_test_output_LDADD = tests/libsupport.a $(TOOLS_LDADD) $(CHECK_LIBS)

UNIT_TESTS += tests/cli/test_logfile
tests_cli_test_logfile_LDADD = $(tests_cli_test_output_LDADD)
tests_cli_test_logfile_LDFLAGS = -Wl,--wrap=fdatasync

SCRIPT_TESTS += \
	tests/cli/audit.bats \
	tests/cli/bad_input.bats \
	tests/cli/change.bats \
	tests/cli/probe.bats \
	tests/cli/read.bats \
	tests/cli/test_characters.py \
	tests/cli/test_lending.py \
	tests/cli/test_log.py \
	tests/cli/test_terminal.py \
	tests/cli/usage.bats \
	tests/cli/wait.bats
EXTRA_DIST += tests/cli/common.bash tests/support/characters.py
