noinst_LTLIBRARIES += tools/libformats.la
tools_libformats_la_SOURCES = \
	tools/formats/cells.c tools/formats/cells.h \
	tools/formats/choices.h \
	tools/formats/corners.c \
	tools/formats/csv.c \
	tools/formats/csv_writer.c \
	tools/formats/decimal.c tools/formats/decimal.h \
	tools/formats/decoder.c tools/formats/decoder.h \
	tools/formats/formats.c tools/formats/formats.h \
	tools/formats/layout.c tools/formats/layout.h \
	tools/formats/margins.c tools/formats/margins.h \
	tools/formats/matrix.c tools/formats/matrix.h \
	tools/formats/missing.c tools/formats/missing.h \
	tools/formats/mtx.c \
	tools/formats/names.c tools/formats/names.h \
	tools/formats/npy.c \
	tools/formats/npy_header.c tools/formats/npy_header.h \
	tools/formats/npy_type.c tools/formats/npy_type.h \
	tools/formats/npz.c \
	tools/formats/number.c tools/formats/number.h \
	tools/formats/output.c tools/formats/output.h \
	tools/formats/packed.c tools/formats/packed.h \
	tools/formats/picks.c tools/formats/picks.h \
	tools/formats/powers.c tools/formats/powers.h \
	tools/formats/printer.c tools/formats/printer.h \
	tools/formats/progress.c tools/formats/progress.h \
	tools/formats/reader.c tools/formats/reader.h \
	tools/formats/rows.c tools/formats/rows.h \
	tools/formats/source.c tools/formats/source.h \
	tools/formats/span.h
tools_libformats_la_CPPFLAGS = $(AM_CPPFLAGS) $(ZLIB_CFLAGS)
tools_libformats_la_LIBADD = $(ZLIB_LIBS) -lm
