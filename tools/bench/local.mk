noinst_LTLIBRARIES += tools/libbench.la
tools_libbench_la_SOURCES = \
	tools/bench/arrays.c \
	tools/bench/backend.h \
	tools/bench/bench.c \
	tools/bench/contenders.c tools/bench/contenders.h \
	tools/bench/form.c tools/bench/form.h \
	tools/bench/operands.c tools/bench/operands.h \
	tools/bench/peak.c tools/bench/peak.h \
	tools/bench/peer.c tools/bench/peer.h \
	tools/bench/report.c tools/bench/report.h \
	tools/bench/rounds.c tools/bench/rounds.h \
	tools/bench/tiles.c \
	tools/bench/timing.c tools/bench/timing.h \
	tools/bench/workload.c tools/bench/workload.h \
	tools/bench/world.c tools/bench/world.h
tools_libbench_la_CPPFLAGS = $(AM_CPPFLAGS) $(STARPU_CFLAGS) $(MPI_CFLAGS)
tools_libbench_la_LIBADD = $(STARPU_LIBS)
if HAVE_MPI
tools_libbench_la_SOURCES += \
	tools/bench/cluster.c \
	tools/bench/scalapack.c tools/bench/scalapack.h
endif
if HAVE_SCALAPACK
tools_libbench_la_LIBADD += $(SCALAPACK_LIBS)
endif
