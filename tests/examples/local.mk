SCRIPT_TESTS += tests/examples/test_examples.py
