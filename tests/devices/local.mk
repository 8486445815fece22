UNIT_TESTS += tests/devices/test_meerstetter
tests_devices_test_meerstetter_LDADD = $(SIM_LDADD)
