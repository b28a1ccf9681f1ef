# The public headers and the sources of libstarata.
include_HEADERS = lib/starata.h lib/starata_starpu.h

libstarata_la_SOURCES = \
	lib/arguments.c lib/arguments.h \
	lib/arrays.c lib/arrays.h \
	lib/contexts.c \
	lib/descriptors.c lib/descriptors.h \
	lib/distributions.c \
	lib/exact/bytes.c lib/exact/bytes.h \
	lib/exact/entries.c lib/exact/entries.h \
	lib/exact/gram.c \
	lib/exact/limbs.c lib/exact/limbs.h \
	lib/info.c \
	lib/matrices.c lib/matrices.h \
	lib/model_matrices.c lib/model_matrices.h \
	lib/operation.c lib/operation.h \
	lib/pblas_descriptor.h \
	lib/plan_report.c \
	lib/private.c lib/private.h \
	lib/private_functions.h \
	lib/routines.h \
	lib/statistics/batches.c lib/statistics/batches.h \
	lib/statistics/block.h \
	lib/statistics/centred_bytes.c lib/statistics/centred_bytes.h \
	lib/statistics/entry_points.c \
	lib/statistics/gram.c \
	lib/statistics/holes.c lib/statistics/holes.h \
	lib/statistics/hooks.h \
	lib/statistics/means.c lib/statistics/means.h \
	lib/statistics/mirror.c lib/statistics/mirror.h \
	lib/statistics/pairs.c lib/statistics/pairs.h \
	lib/statistics/results.c lib/statistics/results.h \
	lib/statistics/scales.c lib/statistics/scales.h \
	lib/statistics/state.c lib/statistics/state.h \
	lib/statistics/statistics.c lib/statistics/statistics.h \
	lib/statistics/sums.c lib/statistics/sums.h \
	lib/statistics/survey.c lib/statistics/survey.h \
	lib/submissions.c \
	lib/symmetric.c lib/symmetric.h
