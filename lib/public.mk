# What users link: libcore, with nothing showing but the names that start with "sensorhal_".

include_HEADERS = lib/include/sensorhal.h
nodist_pkgconfig_DATA = lib/sensorhal.pc
EXTRA_DIST += lib/sensorhal.map

if BUILD_SHARED
lib_LTLIBRARIES = libsensorhal.la
libsensorhal_la_SOURCES =
libsensorhal_la_LIBADD = libcore.la
libsensorhal_la_LDFLAGS = -shared -version-info 1:0:1 -no-undefined \
	-Wl,--version-script=$(srcdir)/lib/sensorhal.map
EXTRA_libsensorhal_la_DEPENDENCIES = lib/sensorhal.map
PUBLIC_LDADD = libsensorhal.la
else
PUBLIC_LDADD = libsensorhal.a $(LIBRARY_LIBS) -lm
endif

if BUILD_STATIC
lib_LIBRARIES = libsensorhal.a
libsensorhal_a_SOURCES =
libsensorhal_a_LIBADD = lib/whole.o
endif

# An archive hides nothing, so a program's own `drivers` would take the place of the library's. In
# one object such names can be made local. Those that start with "__" are the compiler's.
CLEANFILES += lib/whole.o
lib/whole.o: libcore.la
	$(AM_V_GEN)$(CC) $(CFLAGS) $(PARTIAL_LINK_FLAGS) -o $@.all \
		-Wl,--whole-archive .libs/libcore.a -Wl,--no-whole-archive && \
	$(OBJCOPY) --wildcard --keep-global-symbol='sensorhal_*' --keep-global-symbol='__*' \
		$@.all $@ && rm $@.all
