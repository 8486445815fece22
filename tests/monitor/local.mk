SCRIPT_TESTS += \
	tests/monitor/test_api.py \
	tests/monitor/test_http.py \
	tests/monitor/test_mqtt.py

# These need Chromium, Prometheus and Mosquitto, and two minutes. .ci/monitoring-check installs them.
MONITORING_TESTS = \
	tests/monitor/test_browser.py \
	tests/monitor/test_mosquitto.py \
	tests/monitor/test_prometheus.py \
	tests/monitor/test_slow_http.py
EXTRA_DIST += $(MONITORING_TESTS) \
	tests/monitor/bench.py tests/monitor/broker.py tests/monitor/watched.py

.PHONY: check-monitoring
check-monitoring: all
	$(MAKE) $(AM_MAKEFLAGS) check-TESTS check_PROGRAMS= TESTS='$(MONITORING_TESTS)' \
		TEST_SUITE_LOG=test-suite-monitoring.log
CLEANFILES += test-suite-monitoring.log \
	$(MONITORING_TESTS:.py=.log) $(MONITORING_TESTS:.py=.trs)

.PHONY: bench-monitoring
bench-monitoring: all tests/benchmark/load$(EXEEXT)
	@$(AM_TESTS_ENVIRONMENT) $(PYTHON) -B $(srcdir)/tests/monitor/bench.py
