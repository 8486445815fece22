# SENSORHAL_TEST_TOOLS: finds what "make check" needs. Building needs none of it, so what is
# missing is only noted in MISSING_TEST_TOOLS, and "make check" then stops and names it.
AC_DEFUN([SENSORHAL_TEST_TOOLS], [
  MISSING_TEST_TOOLS=
  PKG_CHECK_MODULES([CHECK], [check >= 0.15], [], [MISSING_TEST_TOOLS="check"])
  AC_PATH_PROG([BATS], [bats])
  AS_IF([test -z "$BATS"], [MISSING_TEST_TOOLS="$MISSING_TEST_TOOLS bats"])
  AC_PATH_PROG([CXX_FOR_TESTS], [c++])
  AS_IF([test -z "$CXX_FOR_TESTS"], [MISSING_TEST_TOOLS="$MISSING_TEST_TOOLS g++"])
  AC_PATH_PROG([MBPOLL], [mbpoll])
  AS_IF([test -z "$MBPOLL"], [MISSING_TEST_TOOLS="$MISSING_TEST_TOOLS mbpoll"])

  dnl The first python3 on the path may be a private one that lacks the system's modules.
  AC_ARG_VAR([PYTHON], [Python 3 with pymodbus and Hypothesis, for the tests])
  AC_CACHE_CHECK([for Python with pymodbus and Hypothesis], [ac_cv_path_PYTHON],
    [AC_PATH_PROGS_FEATURE_CHECK([PYTHON], [python3],
      [AS_IF(["$ac_path_PYTHON" -c 'import pymodbus.client, hypothesis' 2>/dev/null],
        [ac_cv_path_PYTHON=$ac_path_PYTHON ac_path_PYTHON_found=:])],
      [ac_cv_path_PYTHON=no])])
  PYTHON=$ac_cv_path_PYTHON
  AS_IF([test "x$PYTHON" = xno], [MISSING_TEST_TOOLS="$MISSING_TEST_TOOLS pymodbus hypothesis"])
  AC_SUBST([MISSING_TEST_TOOLS])
])
