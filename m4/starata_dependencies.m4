# STARATA_REQUIRE(PREFIX, MODULE, DEBIAN-PACKAGE)
# Sets PREFIX_CFLAGS and PREFIX_LIBS, or stops and names the package to install.
AC_DEFUN([STARATA_REQUIRE], [
  PKG_CHECK_MODULES([$1], [$2], [],
    [AC_MSG_ERROR([$2 was not found: install it (Debian: $3), or add its folder to PKG_CONFIG_PATH])])
])

# STARATA_DEPENDENCIES
# Finds StarPU and hwloc, zlib for the command, and Check for the tests.
AC_DEFUN([STARATA_DEPENDENCIES], [
  dnl StarPU 1.4 installs a starpu-1.3 module too.
  STARATA_REQUIRE([STARPU], [starpu-1.3], [libstarpu-dev])
  STARATA_REQUIRE([HWLOC], [hwloc >= 2.2], [libhwloc-dev])
  STARATA_REQUIRE([ZLIB], [zlib >= 1.2.9], [zlib1g-dev])
  AC_SEARCH_LIBS([dlopen], [dl])

  starata_starpu_version=`$PKG_CONFIG --modversion starpu-1.3`
  starata_saved_cppflags=$CPPFLAGS
  CPPFLAGS="$CPPFLAGS $STARPU_CFLAGS"
  AC_COMPUTE_INT([starata_starpu_workers], [STARPU_MAXCPUS], [[#include <starpu_config.h>]],
    [AC_MSG_ERROR([StarPU's headers do not compile; see config.log])])
  CPPFLAGS=$starata_saved_cppflags

  PKG_CHECK_MODULES([CHECK], [check >= 0.12], [starata_have_check=yes],
    [starata_have_check="no (Debian: check)"])
  AM_CONDITIONAL([HAVE_CHECK], [test "x$starata_have_check" = xyes])
])

# STARATA_WARN_OF_STARPU_LIMIT
# Says how to get a StarPU that can use all of this machine's cores, if this one cannot.
AC_DEFUN([STARATA_WARN_OF_STARPU_LIMIT], [
  starata_cores=`"$srcdir/tools/setup/cores" 2>/dev/null`
  AS_IF([test "$cross_compiling" = no && test "${starata_cores:-0}" -gt "$starata_starpu_workers"],
    [AC_MSG_WARN([StarPU is the limit: it can use $starata_starpu_workers of the $starata_cores cores.
  On Debian, ./bootstrap builds a larger one, and so does tools/setup/starpu PREFIX. Elsewhere,
  build StarPU with --enable-maxcpus=$starata_cores. Then add PREFIX/lib/pkgconfig to PKG_CONFIG_PATH.])])
])
