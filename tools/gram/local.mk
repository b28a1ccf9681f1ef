noinst_LTLIBRARIES += tools/libgram.la
tools_libgram_la_SOURCES = \
	tools/gram/gram.c
