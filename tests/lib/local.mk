tests_libsupport_a_SOURCES += tests/support/bench.c tests/support/bench.h

UNIT_TESTS += tests/lib/test_bus
tests_lib_test_bus_LDADD = $(SIM_LDADD)

UNIT_TESTS += tests/lib/test_damage
tests_lib_test_damage_LDADD = $(SIM_LDADD)

UNIT_TESTS += tests/lib/test_hand_over
tests_lib_test_hand_over_LDADD = $(SIM_LDADD)

UNIT_TESTS += tests/lib/test_lazy
tests_lib_test_lazy_LDADD = $(SIM_LDADD)

UNIT_TESTS += tests/lib/test_fork
tests_lib_test_fork_LDADD = $(SIM_LDADD)

UNIT_TESTS += tests/lib/test_order
tests_lib_test_order_LDADD = $(SIM_LDADD)

UNIT_TESTS += tests/lib/test_poller
tests_lib_test_poller_LDADD = $(SIM_LDADD)

UNIT_TESTS += tests/lib/test_probe
tests_lib_test_probe_LDADD = $(SIM_LDADD)

UNIT_TESTS += tests/lib/test_read
tests_lib_test_read_LDADD = $(SIM_LDADD)

UNIT_TESTS += tests/lib/test_schedule
tests_lib_test_schedule_LDADD = $(SIM_LDADD)

UNIT_TESTS += tests/lib/test_write
tests_lib_test_write_LDADD = $(SIM_LDADD)

UNIT_TESTS += tests/lib/test_serial
tests_lib_test_serial_LDADD = $(SIM_LDADD)
tests_lib_test_serial_LDFLAGS = -Wl,--wrap=ioctl -Wl,--wrap=write -Wl,--wrap=close

UNIT_TESTS += tests/lib/test_stop
tests_lib_test_stop_LDADD = $(SIM_LDADD)

UNIT_TESTS += tests/lib/test_busy
tests_lib_test_busy_LDADD = $(SIM_LDADD)

UNIT_TESTS += tests/lib/test_conflict
tests_lib_test_conflict_LDADD = $(SIM_LDADD)

UNIT_TESTS += tests/lib/test_sensors
tests_lib_test_sensors_LDADD = $(SIM_LDADD)

UNIT_TESTS += tests/lib/test_time
tests_lib_test_time_LDADD = $(SIM_LDADD)
tests_lib_test_time_LDFLAGS = -Wl,--wrap=clock_gettime -Wl,--wrap=getaddrinfo
