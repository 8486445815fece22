INSTANT = tests/msp/instant.c tests/msp/instant.h

UNIT_TESTS += tests/msp/test_calibration
tests_msp_test_calibration_SOURCES = tests/msp/test_calibration.c $(INSTANT)
tests_msp_test_calibration_LDADD = $(SIM_LDADD)

UNIT_TESTS += tests/msp/test_identity
tests_msp_test_identity_SOURCES = tests/msp/test_identity.c $(INSTANT)
tests_msp_test_identity_LDADD = $(SIM_LDADD)

UNIT_TESTS += tests/msp/test_measure
tests_msp_test_measure_SOURCES = tests/msp/test_measure.c $(INSTANT)
tests_msp_test_measure_LDADD = $(SIM_LDADD)

UNIT_TESTS += tests/msp/test_recal
tests_msp_test_recal_SOURCES = tests/msp/test_recal.c $(INSTANT)
tests_msp_test_recal_LDADD = $(SIM_LDADD)

UNIT_TESTS += tests/msp/test_units
tests_msp_test_units_SOURCES = tests/msp/test_units.c $(INSTANT)
tests_msp_test_units_LDADD = $(SIM_LDADD)
