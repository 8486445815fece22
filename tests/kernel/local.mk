# These boot a virtual machine, whose image .ci/vm-image makes.
KERNEL_TESTS = tests/kernel/test_kernel.py
EXTRA_DIST += $(KERNEL_TESTS) \
	tests/kernel/agent.py tests/kernel/agent.service tests/kernel/machine.py

.PHONY: check-kernel
check-kernel: all
	$(MAKE) $(AM_MAKEFLAGS) check-TESTS check_PROGRAMS= TESTS='$(KERNEL_TESTS)' \
		TEST_SUITE_LOG=test-suite-kernel.log
CLEANFILES += test-suite-kernel.log $(KERNEL_TESTS:.py=.log) $(KERNEL_TESTS:.py=.trs)
