UNIT_TESTS += \
	tests/protocols/test_mecom_frame \
	tests/protocols/test_msp_frame

UNIT_TESTS += tests/protocols/test_mecom_client
tests_protocols_test_mecom_client_LDADD = $(SIM_LDADD)
