noinst_LTLIBRARIES += runtime/libplan.la
runtime_libplan_la_SOURCES = \
	runtime/plan/balanced.c \
	runtime/plan/block.h \
	runtime/plan/grain.c runtime/plan/grain.h \
	runtime/plan/layers.c runtime/plan/layers.h \
	runtime/plan/paper.c \
	runtime/plan/paper_ranks.c \
	runtime/plan/plan.c runtime/plan/plan.h \
	runtime/plan/ruler.h \
	runtime/plan/spread.c runtime/plan/spread.h \
	runtime/plan/traffic.c runtime/plan/traffic.h \
	runtime/plan/strassen.c runtime/plan/strassen.h \
	runtime/plan/tree.c runtime/plan/tree.h \
	runtime/plan/unfold.c runtime/plan/unfold.h
runtime_libplan_la_LIBADD = -lm

noinst_LTLIBRARIES += runtime/libruntime.la
runtime_libruntime_la_SOURCES = \
	runtime/agreement.c runtime/agreement.h \
	runtime/call.c runtime/call.h \
	runtime/context.c runtime/context.h \
	runtime/crew.c runtime/crew.h \
	runtime/defaults.h \
	runtime/doze.c runtime/doze.h \
	runtime/engine.c runtime/engine.h \
	runtime/exchange.c runtime/exchange.h \
	runtime/flight.c runtime/flight.h \
	runtime/job.c runtime/job.h \
	runtime/launch.c runtime/launch.h \
	runtime/matrix.c runtime/matrix.h \
	runtime/placement.c runtime/placement.h \
	runtime/profile.c runtime/profile.h \
	runtime/ranks.c runtime/ranks.h \
	runtime/report.c runtime/report.h \
	runtime/route.c runtime/route.h \
	runtime/status.c runtime/status.h \
	runtime/submit.c runtime/submit.h \
	runtime/team.h \
	runtime/tile_call.c runtime/tile_call.h \
	runtime/tiles.c runtime/tiles.h \
	runtime/topology.c runtime/topology.h \
	runtime/versions.h
runtime_libruntime_la_CPPFLAGS = $(AM_CPPFLAGS) $(STARPU_CFLAGS) $(HWLOC_CFLAGS)
runtime_libruntime_la_LIBADD = runtime/libplan.la codelets/libcodelets.la $(HWLOC_LIBS)
