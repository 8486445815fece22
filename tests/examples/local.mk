SCRIPT_TESTS += tests/examples/test_examples.py tests/examples/test_manual.py
