# "make bench" takes six minutes, and wants a quiet machine. BENCH may name some of its parts.
# BENCH=characters only counts, which takes seconds on any machine.
BENCH_TOOLS = tests/benchmark/baseline tests/benchmark/line tests/benchmark/load
EXTRA_PROGRAMS += $(BENCH_TOOLS)
CLEANFILES += $(BENCH_TOOLS)
EXTRA_DIST += tests/benchmark/bench.py tests/benchmark/pymodbus_server.py

tests_benchmark_baseline_SOURCES = tests/benchmark/baseline.c tests/benchmark/loopback.h
tests_benchmark_baseline_LDADD = $(LIBRARY_LIBS)
tests_benchmark_line_LDADD = libcore.la
tests_benchmark_load_SOURCES = tests/benchmark/load.c tests/benchmark/loopback.h
tests_benchmark_load_LDADD =

.PHONY: bench
bench: all have-test-tools $(BENCH_TOOLS)
	@$(AM_TESTS_ENVIRONMENT) $(PYTHON) -B $(srcdir)/tests/benchmark/bench.py $(BENCH)
