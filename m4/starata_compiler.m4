# STARATA_COMPILER
# Checks for C11 with GNU vector types, and whether the x86 kernels can be built. They carry target
# attributes, so no flag ties the library to the CPU that builds it.
AC_DEFUN([STARATA_COMPILER], [
  starata_saved_cflags=$CFLAGS
  CFLAGS="-std=c11 $CFLAGS"

  AC_MSG_CHECKING([whether $CC has C11 and vector types])
  AC_COMPILE_IFELSE(
    [AC_LANG_SOURCE([[
      #include <stdatomic.h>
      typedef double pair __attribute__((vector_size(16)));
      _Thread_local pair x;
    ]])],
    [AC_MSG_RESULT([yes])],
    [AC_MSG_RESULT([no])
     AC_MSG_ERROR([StarAtA needs GCC or Clang (Debian: build-essential)])])

  AC_ARG_ENABLE([x86-kernels],
    [AS_HELP_STRING([--disable-x86-kernels], [multiply through the BLAS alone, as on other CPUs])])
  AC_MSG_CHECKING([whether to build the x86 kernels])
  starata_x86_kernels=no
  AS_IF([test "x$enable_x86_kernels" != xno],
    [AC_COMPILE_IFELSE(
      [AC_LANG_SOURCE([[
        #ifndef __x86_64__
        #error "the kernels need x86-64's 32 vector registers"
        #endif
        #include <immintrin.h>
        __attribute__((target("avx512f"))) __m512d square(__m512d x)
        {
            return _mm512_mul_pd(x, x);
        }
      ]])],
      [starata_x86_kernels=yes
       AC_DEFINE([HAVE_X86_KERNELS], [1], [Whether the x86 kernels are built.])])])
  AC_MSG_RESULT([$starata_x86_kernels])
  AM_CONDITIONAL([X86_KERNELS], [test "x$starata_x86_kernels" = xyes])
  AM_CONDITIONAL([CROSS_COMPILING], [test "x$cross_compiling" = xyes])

  CFLAGS=$starata_saved_cflags
])
