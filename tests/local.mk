TEST_EXTENSIONS = .test .sh
SH_LOG_COMPILER = bash

# Tests find the command and the public matrices here, and keep StarPU's state in the build folder.
AM_TESTS_ENVIRONMENT = \
	export STARATA="$(abs_top_builddir)/starata"; \
	export STARATA_TEST_BUILD="$(abs_top_builddir)"; \
	export STARATA_TEST_DATA="$${STARATA_TEST_DATA:-$(abs_top_srcdir)/../shared/data}"; \
	export STARPU_PERF_MODEL_DIR="$(abs_top_builddir)/tests/starpu-state"; \
	export MPIRUN="$(MPIRUN)";

TESTS += tests/install.sh
EXTRA_DIST += tests/install.sh

clean-local:
	rm -rf tests/starpu-state

if HAVE_CHECK
AM_CPPFLAGS += $(CHECK_CFLAGS)
check_LTLIBRARIES += tests/libmain.la
tests_libmain_la_SOURCES = tests/support/main.c tests/support/random.h tests/support/suite.h
tests_libmain_la_LIBADD = $(CHECK_LIBS) -lm
TESTS += $(check_PROGRAMS)

include tests/codelets/local.mk
include tests/runtime/local.mk
include tests/lib/local.mk
include tests/starpu/local.mk
include tests/tools/local.mk
if HAVE_MPI
include tests/mpi/local.mk
endif
else
check-local:
	@echo "The tests need Check (Debian: check). Install it and configure again." >&2; exit 1
endif
