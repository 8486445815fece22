# Every test speaks TAP, so that the summary counts cases and not files. There are three kinds:
# Check programs (test_*.c), the command line under bats (*.bats), and Python's unittest (test_*.py)
# where a test needs sockets or terminals.

TAP_DRIVER = env AM_TAP_AWK='$(AWK)' $(SHELL) $(top_srcdir)/m4/scripts/tap-driver.sh
TEST_EXTENSIONS = .bats .py
LOG_DRIVER = $(TAP_DRIVER)
BATS_LOG_DRIVER = $(TAP_DRIVER)
BATS_LOG_COMPILER = $(BATS) --tap
PY_LOG_DRIVER = $(TAP_DRIVER)
PY_LOG_COMPILER = $(PYTHON) -B $(srcdir)/tests/support/tap.py

AM_TESTS_ENVIRONMENT = export \
	SENSORHAL='$(abs_top_builddir)/sensorhal' \
	TOP_BUILDDIR='$(abs_top_builddir)' \
	TOP_SRCDIR='$(abs_top_srcdir)' \
	HAVE_MQTT='$(have_mqtt)' \
	PYTHON='$(PYTHON)' \
	PYTHONPATH='$(abs_top_srcdir)/tests/support';

# A folder's local.mk adds its Check programs and its scripts to these two.
UNIT_TESTS =
SCRIPT_TESTS =
check_PROGRAMS += $(UNIT_TESTS)
TESTS += $(UNIT_TESTS) $(SCRIPT_TESTS)
EXTRA_DIST += $(SCRIPT_TESTS) tests/support/running.py tests/support/tap.py

check_LIBRARIES = tests/libsupport.a
tests_libsupport_a_SOURCES = \
	tests/support/random.h \
	tests/support/suite.c tests/support/suite.h
LDADD = tests/libsupport.a libcore.la $(CHECK_LIBS)

.PHONY: have-test-tools test-programs
test-programs: all
	$(MAKE) $(check_LIBRARIES) $(check_LTLIBRARIES) $(check_PROGRAMS)
$(tests_libsupport_a_OBJECTS): | have-test-tools
have-test-tools:
	@test -z '$(strip $(MISSING_TEST_TOOLS))' || { \
		echo 'The tests need: $(MISSING_TEST_TOOLS). Install them and run configure again.' >&2; \
		exit 1; }

include tests/protocols/local.mk
include tests/lib/local.mk
include tests/rig/local.mk
include tests/devices/local.mk
include tests/sim/local.mk
include tests/cli/local.mk
include tests/mecom/local.mk
include tests/canopen/local.mk
include tests/gateway/local.mk
include tests/explorer/local.mk
include tests/fuzz/local.mk
include tests/remote/local.mk
include tests/servers/local.mk
include tests/benchmark/local.mk
include tests/monitor/local.mk
include tests/kernel/local.mk
include tests/examples/local.mk
include tests/python/local.mk
include tests/install/local.mk
include tests/released/local.mk
include tests/toy/local.mk
include tests/msp/local.mk
