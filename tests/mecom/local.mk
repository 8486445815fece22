UNIT_TESTS += tests/mecom/test_calls
tests_mecom_test_calls_LDADD = $(SIM_LDADD)

UNIT_TESTS += tests/mecom/test_catalog

UNIT_TESTS += tests/mecom/test_files

SCRIPT_TESTS += \
	tests/mecom/backup.bats \
	tests/mecom/channels.bats \
	tests/mecom/other_paths.bats \
	tests/mecom/commission.bats \
	tests/mecom/editions.bats \
	tests/mecom/exports.bats \
	tests/mecom/families.bats \
	tests/mecom/parameters.bats \
	tests/mecom/table.bats \
	tests/mecom/test_families_served.py \
	tests/mecom/test_firmware.py \
	tests/mecom/test_firmware_faults.py \
	tests/mecom/test_large_files.py \
	tests/mecom/test_tune.py \
	tests/mecom/waveform.bats
EXTRA_DIST += tests/mecom/common.bash tests/mecom/updating.py
