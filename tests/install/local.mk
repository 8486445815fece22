SCRIPT_TESTS += tests/install/interface.bats
EXTRA_DIST += docs/signatures.py
