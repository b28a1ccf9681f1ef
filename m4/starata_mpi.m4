# STARATA_MPI
# Finds MPI and StarPU-MPI for libstarata-mpi, and ScaLAPACK to compare it with. CC stays the plain
# compiler, so that libstarata does not link MPI.
AC_DEFUN([STARATA_MPI], [
  AC_ARG_WITH([mpi],
    [AS_HELP_STRING([--without-mpi], [leave out libstarata-mpi (default: built if MPI is found)])])
  AC_ARG_VAR([MPIRUN], [the MPI launcher that the tests use])

  starata_mpi=no
  AS_IF([test "x$with_mpi" != xno], [_STARATA_FIND_MPI])
  AS_IF([test "x$with_mpi" = xyes && test "x$starata_mpi" != xyes],
    [AC_MSG_ERROR([$starata_mpi_lack: install it, or add its folder to PKG_CONFIG_PATH])])

  starata_scalapack=no
  AS_IF([test "x$starata_mpi" = xyes],
    [AC_DEFINE([HAVE_MPI], [1], [Whether libstarata-mpi is built.])
     AC_PATH_PROGS([MPIRUN], [mpirun mpiexec], [mpirun])
     PKG_CHECK_MODULES([SCALAPACK], [scalapack-openmpi],
       [starata_scalapack=yes
        AC_DEFINE([HAVE_SCALAPACK], [1], [Whether ScaLAPACK can be linked.])],
       [starata_scalapack="no (Debian: libscalapack-openmpi-dev)"])],
    [starata_mpi="no${starata_mpi_lack:+: $starata_mpi_lack}"])
  AM_CONDITIONAL([HAVE_MPI], [test "x$starata_mpi" = xyes])
  AM_CONDITIONAL([HAVE_SCALAPACK], [test "x$starata_scalapack" = xyes])
])

# Sets starata_mpi to yes, or starata_mpi_lack to what is missing.
AC_DEFUN([_STARATA_FIND_MPI], [
  PKG_CHECK_MODULES([MPI], [ompi-c],
    [PKG_CHECK_MODULES([STARPU_MPI], [starpumpi-1.3],
       [starata_mpi=yes
        dnl StarPU's module leaves MPI's own flags out.
        dnl In C++, mpi.h would also bring bindings that need a further library.
        STARPU_MPI_CFLAGS="$STARPU_MPI_CFLAGS $MPI_CFLAGS -DOMPI_SKIP_MPICXX"
        STARPU_MPI_LIBS="$STARPU_MPI_LIBS $MPI_LIBS"],
       [starata_mpi_lack="StarPU-MPI was not found (Debian: libstarpu-dev)"])],
    [starata_mpi_lack="Open MPI was not found (Debian: libopenmpi-dev)"])
])
