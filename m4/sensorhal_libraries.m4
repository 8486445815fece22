# SENSORHAL_LIBRARIES: finds what lib/public.mk needs to build the shared and the static library.
AC_DEFUN([SENSORHAL_LIBRARIES], [
  AM_CONDITIONAL([BUILD_SHARED], [test "x$enable_shared" = xyes])
  AM_CONDITIONAL([BUILD_STATIC], [test "x$enable_static" = xyes])
  AC_CHECK_TOOL([OBJCOPY], [objcopy])
  AS_IF([test "x$enable_static" = xyes && test -z "$OBJCOPY"],
    [AC_MSG_ERROR([the static library needs objcopy; install binutils, or use --disable-static])])

  dnl With link-time optimisation GCC would leave its own code, whose names objcopy cannot change.
  PARTIAL_LINK_FLAGS='-r -nostdlib'
  AS_CASE([$CFLAGS], [*-flto*], [
    AS_IF([$CC -flinker-output=nolto-rel -E - </dev/null >/dev/null 2>&1],
      [PARTIAL_LINK_FLAGS="$PARTIAL_LINK_FLAGS -flinker-output=nolto-rel"])])
  AC_SUBST([PARTIAL_LINK_FLAGS])
])
