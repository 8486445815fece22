SCRIPT_TESTS += \
	tests/gateway/test_connections.py \
	tests/gateway/test_demo.py \
	tests/gateway/test_faults.py \
	tests/gateway/test_functions.py \
	tests/gateway/test_map.py \
	tests/gateway/test_mistakes.py \
	tests/gateway/test_reload.py \
	tests/gateway/test_scans.py \
	tests/gateway/test_service.py \
	tests/gateway/test_service_port.py \
	tests/gateway/test_sequences.py \
	tests/gateway/test_table_reads.py \
	tests/gateway/test_table_writes.py \
	tests/gateway/test_watchdog.py \
	tests/gateway/test_writes.py
EXTRA_DIST += tests/support/gateway.py tests/support/any_pymodbus.py tests/support/mbpoll.py \
	tests/support/service.py

include tests/soak/local.mk
