# The driver is no test by itself: the scripts start it on ranks.
if HAVE_MPI
EXTRA_PROGRAMS += tests/mpi/driver
check_DATA = tests/mpi/driver$(EXEEXT)
CLEANFILES += tests/mpi/driver$(EXEEXT)
endif
tests_mpi_driver_SOURCES = \
	tests/lib/whole.c tests/lib/whole.h \
	tests/mpi/descriptors.c \
	tests/mpi/driver.c tests/mpi/driver.h \
	tests/mpi/faults.c \
	tests/mpi/guest.c \
	tests/mpi/integers.c \
	tests/mpi/neighbours.c \
	tests/mpi/operand.c tests/mpi/operand.h \
	tests/mpi/problem.c tests/mpi/problem.h \
	tests/mpi/resources.c \
	tests/mpi/results.c \
	tests/mpi/spy.c tests/mpi/spy.h \
	tests/mpi/updates.c \
	tests/support/refuse.c tests/support/refuse.h \
	tests/support/starve.c tests/support/starve.h
tests_mpi_driver_CPPFLAGS = $(AM_CPPFLAGS) $(STARPU_MPI_CFLAGS) $(MPI_CFLAGS)
tests_mpi_driver_LDADD = libstarata-mpi.la libstarata.la $(STARPU_MPI_LIBS) $(MPI_LIBS) -lm

mpi_tests = tests/mpi/conduct.sh tests/mpi/gram.sh tests/mpi/results.sh
TESTS += $(mpi_tests)
EXTRA_DIST += $(mpi_tests)
