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

UNIT_TESTS += tests/msp/test_variants
tests_msp_test_variants_SOURCES = tests/msp/test_variants.c $(INSTANT)
tests_msp_test_variants_LDADD = $(SIM_LDADD)

# These get their ioctl() from chip.c, so that the real transports run without hardware.
CHIP = tests/msp/chip.c tests/msp/chip.h
WRAP_IOCTL = -Wl,--wrap=ioctl

UNIT_TESTS += tests/msp/test_i2c
tests_msp_test_i2c_SOURCES = tests/msp/test_i2c.c $(CHIP)
tests_msp_test_i2c_LDADD = $(SIM_LDADD)
tests_msp_test_i2c_LDFLAGS = $(WRAP_IOCTL)

UNIT_TESTS += tests/msp/test_spi
tests_msp_test_spi_SOURCES = tests/msp/test_spi.c $(CHIP)
tests_msp_test_spi_LDADD = $(SIM_LDADD)
tests_msp_test_spi_LDFLAGS = $(WRAP_IOCTL)

SCRIPT_TESTS += tests/msp/calibrate.bats tests/msp/read.bats tests/msp/test_dialogue.py
EXTRA_DIST += tests/msp/common.bash
