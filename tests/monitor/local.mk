SCRIPT_TESTS += \
	tests/monitor/test_api.py \
	tests/monitor/test_http.py
EXTRA_DIST += tests/monitor/watched.py
