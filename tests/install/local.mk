SCRIPT_TESTS += tests/install/interface.bats
