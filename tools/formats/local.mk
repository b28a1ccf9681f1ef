noinst_LTLIBRARIES += tools/libformats.la
tools_libformats_la_SOURCES = \
	tools/formats/csv.c \
	tools/formats/formats.c tools/formats/formats.h \
	tools/formats/matrix.c tools/formats/matrix.h \
	tools/formats/mtx.c \
	tools/formats/npy.c \
	tools/formats/npy_header.c tools/formats/npy_header.h \
	tools/formats/number.c tools/formats/number.h \
	tools/formats/output.c tools/formats/output.h \
	tools/formats/source.c tools/formats/source.h
