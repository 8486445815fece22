UNIT_TESTS += \
	tests/protocols/test_mecom_frame \
	tests/protocols/test_msp_frame
