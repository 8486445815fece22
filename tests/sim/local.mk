# A Check program that uses tests/support/sim.h sets its own _LDADD to $(SIM_LDADD).
tests_libsupport_a_SOURCES += tests/support/sim.c tests/support/sim.h
SIM_LDADD = tests/libsupport.a $(TOOLS_LDADD) $(CHECK_LIBS)
EXTRA_DIST += tests/support/sim.bash tests/support/simulator.py

SIM_HOST = tests/sim/host.c tests/sim/host.h

SCRIPT_TESTS += tests/sim/command.bats

UNIT_TESTS += tests/sim/test_can_bus
tests_sim_test_can_bus_SOURCES = tests/sim/test_can_bus.c $(SIM_HOST)
tests_sim_test_can_bus_LDADD = $(SIM_LDADD)

UNIT_TESTS += tests/sim/test_canopen
tests_sim_test_canopen_SOURCES = tests/sim/test_canopen.c $(SIM_HOST)
tests_sim_test_canopen_LDADD = $(SIM_LDADD)

UNIT_TESTS += tests/sim/test_examples
tests_sim_test_examples_SOURCES = tests/sim/test_examples.c $(SIM_HOST)
tests_sim_test_examples_LDADD = $(SIM_LDADD)

UNIT_TESTS += tests/sim/test_faults
tests_sim_test_faults_SOURCES = tests/sim/test_faults.c $(SIM_HOST)
tests_sim_test_faults_LDADD = $(SIM_LDADD)

UNIT_TESTS += tests/sim/test_mecom
tests_sim_test_mecom_SOURCES = tests/sim/test_mecom.c $(SIM_HOST)
tests_sim_test_mecom_LDADD = $(SIM_LDADD)

UNIT_TESTS += tests/sim/test_meriam
tests_sim_test_meriam_SOURCES = tests/sim/test_meriam.c $(SIM_HOST)
tests_sim_test_meriam_LDADD = $(SIM_LDADD)

UNIT_TESTS += tests/sim/test_port
tests_sim_test_port_SOURCES = tests/sim/test_port.c $(SIM_HOST)
tests_sim_test_port_LDADD = $(SIM_LDADD)

UNIT_TESTS += tests/sim/test_wire
tests_sim_test_wire_LDADD = $(SIM_LDADD)
