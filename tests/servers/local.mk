SCRIPT_TESTS += tests/servers/test_pyserial.py

# Installing ser2net starts a service on the machine's serial ports, so "make check" does without.
EXTRA_DIST += tests/servers/test_ser2net.py tests/servers/telnet_cases.py

.PHONY: check-ser2net
check-ser2net: all
	$(MAKE) $(AM_MAKEFLAGS) check-TESTS check_PROGRAMS= TESTS=tests/servers/test_ser2net.py \
		TEST_SUITE_LOG=test-suite-ser2net.log
CLEANFILES += test-suite-ser2net.log tests/servers/test_ser2net.log tests/servers/test_ser2net.trs

# This needs Node.js, and a package from npm in the build folder.
EXTRA_DIST += tests/servers/test_canopen_node.py tests/servers/canopen_node.js

.PHONY: check-canopen
check-canopen: all
	$(MAKE) $(AM_MAKEFLAGS) check-TESTS check_PROGRAMS= TESTS=tests/servers/test_canopen_node.py \
		TEST_SUITE_LOG=test-suite-canopen.log
CLEANFILES += test-suite-canopen.log tests/servers/test_canopen_node.log \
	tests/servers/test_canopen_node.trs
