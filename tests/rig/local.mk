UNIT_TESTS += \
	tests/rig/test_mistakes \
	tests/rig/test_number \
	tests/rig/test_rig \
	tests/rig/test_settings \
	tests/rig/test_suggest \
	tests/rig/test_tables \
	tests/rig/test_textfile \
	tests/rig/test_unit

SCRIPT_TESTS += \
	tests/rig/check.bats \
	tests/rig/map.bats \
	tests/rig/tables.bats

EXTRA_DIST += \
	tests/rig/rig.bash \
	tests/rig/rig_text.h
