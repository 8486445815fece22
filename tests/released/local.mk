SCRIPT_TESTS += tests/released/files.bats tests/released/generic.bats
EXTRA_DIST += tests/released/README.md tests/released/0.1.0
