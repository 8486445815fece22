SCRIPT_TESTS += tests/released/files.bats
EXTRA_DIST += tests/released/README.md tests/released/0.1.0
