# "make soak" takes ten minutes, or SOAK_SECONDS. It is no part of "make check".
EXTRA_DIST += tests/soak/soak.py

.PHONY: soak
soak: all have-test-tools
	$(AM_TESTS_ENVIRONMENT) $(PYTHON) -B $(srcdir)/tests/soak/soak.py $(SOAK_SECONDS)
