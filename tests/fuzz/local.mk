# "make fuzz" runs each fuzz_NAME.c on seeds/NAME for FUZZ_SECONDS, and "make fuzz-NAME" one of them.
# Configure for it with:
#   CC=clang CFLAGS='-O1 -g -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all'

FUZZ_SECONDS = 15
FUZZ_SEED = 1
FUZZ_NAMES = $(patsubst fuzz_%.c,%,$(notdir $(wildcard $(srcdir)/tests/fuzz/fuzz_*.c)))

EXTRA_DIST += tests/fuzz/require.h tests/fuzz/source.h tests/fuzz/seeds $(FUZZ_NAMES:%=tests/fuzz/fuzz_%.c)

.PHONY: fuzz clean-fuzz
fuzz: $(FUZZ_NAMES:%=fuzz-%)

fuzz-%: $(srcdir)/tests/fuzz/fuzz_%.c libtools.a libcore.la
	@$(MKDIR_P) fuzzing/$*/corpus
	$(AM_V_CCLD)$(LIBTOOL) --silent --tag=CC --mode=link $(COMPILE) -Wc,-fsanitize=fuzzer \
		-o fuzzing/$*/target $< $(TOOLS_LDADD)
	@fuzzing/$*/target -seed=$(FUZZ_SEED) -max_total_time=$(FUZZ_SECONDS) \
		-close_fd_mask=2 -artifact_prefix=fuzzing/$*/ fuzzing/$*/corpus $(srcdir)/tests/fuzz/seeds/$* \
		>fuzzing/$*/log 2>&1 || { tail -n 60 fuzzing/$*/log; exit 1; }
	@echo "$*: $$(tail -n 1 fuzzing/$*/log)"

clean-local: clean-fuzz
clean-fuzz:
	rm -rf fuzzing
