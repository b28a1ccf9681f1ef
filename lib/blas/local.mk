lib_LTLIBRARIES += libstarata-blas.la
libstarata_blas_la_SOURCES = \
	lib/blas/entries.c lib/blas/entries.h \
	lib/blas/errors.c lib/blas/errors.h \
	lib/blas/host.c lib/blas/host.h \
	lib/blas/library.c lib/blas/library.h \
	lib/blas/loaded.c lib/blas/loaded.h \
	lib/blas/update.c lib/blas/update.h
libstarata_blas_la_CPPFLAGS = $(AM_CPPFLAGS) '-DLIBSTARATA_SONAME="libstarata.so.$(library_major)"'
libstarata_blas_la_LDFLAGS = $(library_ldflags)
libstarata_blas_la_LIBTOOLFLAGS = $(static_too)
pkgconfig_DATA += lib/starata-blas.pc
