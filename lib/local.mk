# current:revision:age, by libtool's rules. The libraries are released together.
library_ldflags = -version-info 0:0:0 -no-undefined

lib_LTLIBRARIES = libstarata.la
include lib/sources.mk
libstarata_la_CPPFLAGS = $(AM_CPPFLAGS) $(STARPU_CFLAGS)
libstarata_la_LIBADD = runtime/libruntime.la
libstarata_la_LDFLAGS = $(library_ldflags)

pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = lib/starata.pc lib/starata-starpu.pc

if HAVE_MPI
pkgconfig_DATA += lib/starata-mpi.pc
include lib/mpi/local.mk
endif
