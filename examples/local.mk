# The examples are linked as users' programs are, and installed as source.
EXAMPLES = examples/read examples/stream examples/sweep
check_PROGRAMS += $(EXAMPLES)
examples_read_LDADD = $(PUBLIC_LDADD)
examples_stream_LDADD = $(PUBLIC_LDADD)
examples_sweep_LDADD = $(PUBLIC_LDADD)

examplesdir = $(docdir)/examples
dist_examples_DATA = $(EXAMPLES:=.c) examples/rig.ini examples/sweep.py \
	examples/test_sweep.py
