noinst_LTLIBRARIES += tools/libbench.la
tools_libbench_la_SOURCES = \
	tools/bench/bench.c \
	tools/bench/job.c tools/bench/job.h \
	tools/bench/peak.c tools/bench/peak.h \
	tools/bench/peer.c tools/bench/peer.h \
	tools/bench/race.c tools/bench/race.h \
	tools/bench/report.c tools/bench/report.h \
	tools/bench/timing.c tools/bench/timing.h
