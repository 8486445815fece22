# The explorer; see docs/explorer.md. "make explore" passes EXPLORE_OPTIONS on to it.
SCRIPT_TESTS += \
	tests/explorer/test_can_histories.py \
	tests/explorer/test_explorer.py \
	tests/explorer/test_oracle.py
EXTRA_DIST += \
	tests/explorer/can_strategies.py \
	tests/explorer/explore.py \
	tests/explorer/families.py \
	tests/explorer/history.py \
	tests/explorer/record.py \
	tests/explorer/search.py \
	tests/explorer/strategies.py \
	tests/explorer/oracle/__init__.py \
	tests/explorer/oracle/answers.py \
	tests/explorer/oracle/can.py \
	tests/explorer/oracle/facts.py \
	tests/explorer/oracle/frames.py \
	tests/explorer/oracle/judge.py \
	tests/explorer/oracle/stops.py \
	tests/explorer/oracle/twins.py \
	tests/explorer/oracle/watchdogs.py \
	tests/explorer/play/__init__.py \
	tests/explorer/play/build.py \
	tests/explorer/play/can_line.py \
	tests/explorer/play/command_clients.py \
	tests/explorer/play/library_clients.py \
	tests/explorer/play/library_process.py \
	tests/explorer/play/line.py \
	tests/explorer/play/modbus_clients.py \
	tests/explorer/play/objects.py \
	tests/explorer/play/player.py \
	tests/explorer/play/service_connection.py \
	tests/explorer/play/stalls.py \
	tests/explorer/play/table.py

.PHONY: explore
explore: all have-test-tools
	$(AM_TESTS_ENVIRONMENT) $(PYTHON) -B $(srcdir)/tests/explorer/explore.py $(EXPLORE_OPTIONS)
