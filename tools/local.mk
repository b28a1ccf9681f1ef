include tools/formats/local.mk
include tools/gram/local.mk

bin_PROGRAMS = starata
starata_SOURCES = \
	tools/bench/bench.c \
	tools/bench/job.c tools/bench/job.h \
	tools/bench/peak.c tools/bench/peak.h \
	tools/bench/peer.c tools/bench/peer.h \
	tools/bench/race.c tools/bench/race.h \
	tools/bench/report.c tools/bench/report.h \
	tools/bench/timing.c tools/bench/timing.h \
	tools/command.c tools/command.h \
	tools/info.c \
	tools/json.c tools/json.h \
	tools/main.c \
	tools/options.c tools/options.h \
	tools/plan/plan.c \
	tools/plan/print.c tools/plan/print.h
starata_LDADD = tools/libgram.la tools/libformats.la libstarata.la $(BLAS_LIBS) -lm
