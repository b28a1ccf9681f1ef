noinst_LTLIBRARIES += tools/libgram.la
tools_libgram_la_SOURCES = \
	tools/gram/across.h \
	tools/gram/agreement.h \
	tools/gram/budget.c tools/gram/budget.h \
	tools/gram/check.c tools/gram/check.h \
	tools/gram/gram.c \
	tools/gram/modulus.c tools/gram/modulus.h \
	tools/gram/pairwise.c tools/gram/pairwise.h \
	tools/gram/pipeline.c tools/gram/pipeline.h \
	tools/gram/range.c tools/gram/range.h \
	tools/gram/invocation.c tools/gram/invocation.h \
	tools/gram/stream.c tools/gram/stream.h \
	tools/gram/strips.h \
	tools/gram/weights.c tools/gram/weights.h \
	tools/threads.c tools/threads.h
tools_libgram_la_CPPFLAGS = $(AM_CPPFLAGS)
if HAVE_MPI
tools_libgram_la_SOURCES += tools/gram/across.c tools/gram/agreement.c
tools_libgram_la_CPPFLAGS += $(STARPU_CFLAGS) $(MPI_CFLAGS) $(ZLIB_CFLAGS)
endif
