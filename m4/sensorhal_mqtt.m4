# SENSORHAL_MQTT: adds libmosquitto to the command's flags and sets the conditional HAVE_MQTT, if
# it is found. --with-mqtt insists on it, and --without-mqtt does not look.
AC_DEFUN([SENSORHAL_MQTT], [
  AC_ARG_WITH([mqtt],
    [AS_HELP_STRING([--with-mqtt], [publish to MQTT with libmosquitto @<:@default: if found@:>@])],
    [], [with_mqtt=check])
  have_mqtt=no
  AS_IF([test "x$with_mqtt" != xno], [
    PKG_CHECK_MODULES([MQTT], [libmosquitto >= 2.0], [have_mqtt=yes], [
      AS_IF([test "x$with_mqtt" = xcheck],
        [AC_MSG_NOTICE([building without MQTT, which needs libmosquitto 2.0])],
        [AC_MSG_ERROR([--with-mqtt needs libmosquitto 2.0 (Debian: libmosquitto-dev)])])])])
  AS_IF([test "x$have_mqtt" = xyes], [
    TOOLS_CFLAGS="$TOOLS_CFLAGS $MQTT_CFLAGS"
    TOOLS_LIBS="$TOOLS_LIBS $MQTT_LIBS"])
  AC_SUBST([have_mqtt])
  AM_CONDITIONAL([HAVE_MQTT], [test "x$have_mqtt" = xyes])
])
