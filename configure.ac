AC_PREREQ([2.69])
AC_INIT([sensorhal], [0.2.0])
AC_CONFIG_SRCDIR([lib/include/sensorhal.h])
AC_CONFIG_AUX_DIR([m4/scripts])
AC_CONFIG_MACRO_DIRS([m4])
AC_CONFIG_HEADERS([config.h])
AC_REQUIRE_AUX_FILE([tap-driver.sh])
AM_INIT_AUTOMAKE([1.16 foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

AC_PROG_CC
AC_PROG_AWK
: ${ARFLAGS=cr} ${AR_FLAGS=cr}
AC_SUBST([ARFLAGS])
AM_PROG_AR
LT_INIT
PKG_PROG_PKG_CONFIG
PKG_INSTALLDIR

dnl Before 3.1.5, libmodbus takes a request to unit 0 for a broadcast, and does not answer it.
PKG_CHECK_MODULES([LIBRARY], [libserialport >= 0.1.1 libmodbus >= 3.1.5 inih expat])
PKG_CHECK_MODULES([TOOLS], [libevent >= 2.1.12 jansson >= 2.11])
SENSORHAL_MQTT

AC_PATH_PROG([SCDOC], [scdoc])
AM_CONDITIONAL([HAVE_SCDOC], [test -n "$SCDOC"])
AM_CONDITIONAL([CROSS_COMPILING], [test "$cross_compiling" = yes])

SENSORHAL_LIBRARIES
SENSORHAL_WARNINGS
SENSORHAL_TEST_TOOLS

AC_CONFIG_FILES([Makefile lib/sensorhal.pc])
AC_OUTPUT
