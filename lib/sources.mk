# The public headers and the sources of libstarata.
include_HEADERS = lib/starata.h

libstarata_la_SOURCES = \
	lib/arguments.c lib/arguments.h \
	lib/info.c \
	lib/plan.c \
	lib/products.c \
	lib/settings.c
