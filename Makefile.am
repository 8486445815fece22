# One non-recursive build. Each folder lists its own files in a local.mk.

ACLOCAL_AMFLAGS = -I m4

# Private headers are included by their path from the top, which shows the layer that they are in.
AM_CPPFLAGS = -D_GNU_SOURCE -I$(top_srcdir) -I$(top_srcdir)/lib/include \
	$(LIBRARY_CFLAGS) $(TOOLS_CFLAGS) $(CHECK_CFLAGS)
AM_CFLAGS = -std=c11 -pthread -fvisibility=hidden $(WARNING_CFLAGS)

BUILT_SOURCES =
CLEANFILES =
COMMANDS =
EXTRA_DIST = LICENSE m4/need-packages quickstart
EXTRA_PROGRAMS =
TESTS =
check_LTLIBRARIES =
check_PROGRAMS =
pkginclude_HEADERS =

# The library's code. The command and the tests link it directly; users get libsensorhal.
noinst_LTLIBRARIES = libcore.la
libcore_la_SOURCES =
libcore_la_LIBADD = $(LIBRARY_LIBS) -lm

# The command's code but for main(), so that tests can link it too.
noinst_LIBRARIES = libtools.a
libtools_a_SOURCES =
TOOLS_LDADD = libtools.a libcore.la $(TOOLS_LIBS)

doc_DATA = $(wildcard $(srcdir)/README.md $(srcdir)/docs/*.md)
EXTRA_DIST += $(doc_DATA)
imagesdir = $(docdir)/images
dist_images_DATA = docs/images/status-page.png

include lib/local.mk
include lib/public.mk
include lib/remote/local.mk
include lib/rig/local.mk
include protocols/local.mk
include devices/local.mk
include tools/common/local.mk
include tools/cli/local.mk
include tools/gateway/local.mk
include tools/sim/local.mk
include bindings/python/local.mk
include docs/man/local.mk
include examples/local.mk
include tests/local.mk
include debian/local.mk
