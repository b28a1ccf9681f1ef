noinst_LTLIBRARIES += runtime/libplan.la
runtime_libplan_la_SOURCES = \
	runtime/plan/balanced.c \
	runtime/plan/block.h \
	runtime/plan/paper.c \
	runtime/plan/plan.c runtime/plan/plan.h \
	runtime/plan/strassen.c runtime/plan/strassen.h \
	runtime/plan/tree.c runtime/plan/tree.h \
	runtime/plan/unfold.c runtime/plan/unfold.h

noinst_LTLIBRARIES += runtime/libruntime.la
runtime_libruntime_la_SOURCES = \
	runtime/call.c runtime/call.h \
	runtime/context.c runtime/context.h \
	runtime/engine.c runtime/engine.h \
	runtime/execute.c runtime/execute.h \
	runtime/flight.c runtime/flight.h \
	runtime/launch.c runtime/launch.h \
	runtime/route.c runtime/route.h \
	runtime/status.c runtime/status.h \
	runtime/submit.c runtime/submit.h \
	runtime/tiles.c runtime/tiles.h \
	runtime/topology.c runtime/topology.h
runtime_libruntime_la_CPPFLAGS = $(AM_CPPFLAGS) $(STARPU_CFLAGS) $(HWLOC_CFLAGS)
runtime_libruntime_la_LIBADD = runtime/libplan.la codelets/libcodelets.la $(HWLOC_LIBS)
