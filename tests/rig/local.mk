UNIT_TESTS += \
	tests/rig/test_number \
	tests/rig/test_suggest \
	tests/rig/test_textfile \
	tests/rig/test_unit
