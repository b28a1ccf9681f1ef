lib_LTLIBRARIES = libstarata.la
include_HEADERS = lib/starata.h

libstarata_la_SOURCES = \
	lib/arguments.c lib/arguments.h \
	lib/info.c \
	lib/plan.c \
	lib/products.c \
	lib/settings.c
libstarata_la_CPPFLAGS = $(AM_CPPFLAGS) $(STARPU_CFLAGS)
libstarata_la_LIBADD = runtime/libruntime.la
libstarata_la_LDFLAGS = -version-info 0:0:0 -no-undefined

pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = lib/starata.pc
