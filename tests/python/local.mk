EXTRA_DIST += tests/python/binding.py
SCRIPT_TESTS += \
	tests/python/test_devices.py \
	tests/python/test_families.py \
	tests/python/test_headers.py \
	tests/python/test_lifetime.py
