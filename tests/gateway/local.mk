SCRIPT_TESTS += \
	tests/gateway/test_map.py
EXTRA_DIST += tests/support/gateway.py
