UNIT_TESTS += tests/canopen/test_network

UNIT_TESTS += tests/canopen/test_dictionaries tests/canopen/test_slcan
tests_canopen_test_dictionaries_LDADD = $(SIM_LDADD)

SCRIPT_TESTS += tests/canopen/test_commands.py tests/canopen/test_serving.py
