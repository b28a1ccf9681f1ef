# STARATA_FORTRAN
# Looks for a Fortran compiler that can build the module. It must come before LT_INIT.
AC_DEFUN([STARATA_FORTRAN], [
  AC_REQUIRE([_STARATA_FORTRAN_OPTION])
  AC_REQUIRE([AC_PROG_FC])

  starata_fortran=no
  AS_IF([test -n "$FC" && test "x$FC" != xno],
    [AC_MSG_CHECKING([whether $FC has iso_c_binding])
     AC_LANG_PUSH([Fortran])
     AC_LINK_IFELSE([AC_LANG_PROGRAM([], [[      use, intrinsic :: iso_c_binding]])],
       [starata_fortran=yes])
     AC_LANG_POP([Fortran])
     AC_MSG_RESULT([$starata_fortran])])
  AM_CONDITIONAL([HAVE_FORTRAN], [test "x$starata_fortran" = xyes])

  AS_IF([test "x$starata_fortran" = xno], [FC=no])
  AS_CASE([$starata_fortran,$enable_fortran],
    [no,yes], [AC_MSG_ERROR([no Fortran 2003 compiler was found: install one (Debian: gfortran), or set FC])],
    [no,], [starata_fortran="no (Debian: gfortran)"])
])

AC_DEFUN([_STARATA_FORTRAN_OPTION], [
  AC_ARG_ENABLE([fortran],
    [AS_HELP_STRING([--disable-fortran],
      [leave out the Fortran module (default: built if a compiler is found)])])
  AS_IF([test "x$enable_fortran" = xno], [FC=no])
])
