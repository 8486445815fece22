# A Check program that uses tests/support/sim.h sets its own _LDADD to $(SIM_LDADD).
tests_libsupport_a_SOURCES += tests/support/sim.c tests/support/sim.h
SIM_LDADD = tests/libsupport.a $(TOOLS_LDADD) $(CHECK_LIBS)
EXTRA_DIST += tests/support/sim.bash tests/support/simulator.py

SIM_HOST = tests/sim/host.c tests/sim/host.h

UNIT_TESTS += tests/sim/test_examples
tests_sim_test_examples_SOURCES = tests/sim/test_examples.c $(SIM_HOST)
tests_sim_test_examples_LDADD = $(SIM_LDADD)
