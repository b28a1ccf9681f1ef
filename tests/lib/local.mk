# Black-box tests: they reach the library only through <starata.h>.
check_LTLIBRARIES += tests/lib/libharness.la
tests_lib_libharness_la_SOURCES = \
	tests/lib/call.c tests/lib/call.h \
	tests/lib/capture.c tests/lib/capture.h \
	tests/lib/expect.c tests/lib/expect.h \
	tests/lib/matrix.c tests/lib/matrix.h \
	tests/lib/settings.c tests/lib/settings.h \
	tests/lib/whole.c tests/lib/whole.h
# Its plain loops are most of the suite's time, which a sanitizer would treble.
tests_lib_libharness_la_CFLAGS = $(AM_CFLAGS) -fno-sanitize=all

black_box_libs = tests/lib/libharness.la tests/libmain.la libstarata.la

# These compare roundings on large inputs, through the same code as the others.
rounding_tests = tests/lib/accuracy.test tests/lib/repeatable.test tests/accuracy/worst.test
check_PROGRAMS += $(rounding_tests)
tests_lib_accuracy_test_SOURCES = tests/lib/test_accuracy.c
tests_lib_accuracy_test_LDADD = $(black_box_libs)

check_PROGRAMS += tests/lib/arguments.test
tests_lib_arguments_test_SOURCES = tests/lib/test_arguments.c
tests_lib_arguments_test_LDADD = $(black_box_libs)

if HAVE_OPENBLAS
check_PROGRAMS += tests/lib/blas_threads.test
endif
tests_lib_blas_threads_test_SOURCES = tests/lib/test_blas_threads.c
tests_lib_blas_threads_test_LDADD = $(black_box_libs) $(BLAS_LIBS) -ldl

check_PROGRAMS += tests/lib/complex.test
tests_lib_complex_test_SOURCES = tests/lib/test_complex.c
tests_lib_complex_test_LDADD = $(black_box_libs)

check_PROGRAMS += tests/lib/contract.test
tests_lib_contract_test_SOURCES = tests/lib/test_contract.c
tests_lib_contract_test_LDADD = $(black_box_libs)

check_PROGRAMS += tests/lib/exact.test
tests_lib_exact_test_SOURCES = tests/lib/test_exact.c
tests_lib_exact_test_LDADD = $(black_box_libs)

check_PROGRAMS += tests/lib/extremes.test
tests_lib_extremes_test_SOURCES = tests/lib/test_extremes.c
tests_lib_extremes_test_LDADD = $(black_box_libs)

check_PROGRAMS += tests/lib/judge.test
tests_lib_judge_test_SOURCES = tests/lib/test_judge.c
tests_lib_judge_test_LDADD = $(black_box_libs)

check_PROGRAMS += tests/lib/life_cycle.test
tests_lib_life_cycle_test_SOURCES = tests/lib/test_life_cycle.c
tests_lib_life_cycle_test_CPPFLAGS = $(AM_CPPFLAGS) $(STARPU_CFLAGS)
tests_lib_life_cycle_test_LDADD = $(black_box_libs) $(STARPU_LIBS)

check_PROGRAMS += tests/lib/memory.test
tests_lib_memory_test_SOURCES = tests/lib/test_memory.c \
	tests/support/starve.c tests/support/starve.h
tests_lib_memory_test_LDADD = $(black_box_libs) -ldl

check_PROGRAMS += tests/lib/process.test
tests_lib_process_test_SOURCES = tests/lib/test_process.c
tests_lib_process_test_LDADD = $(black_box_libs)

check_PROGRAMS += tests/lib/property.test
tests_lib_property_test_SOURCES = tests/lib/test_property.c
tests_lib_property_test_LDADD = $(black_box_libs)

tests_lib_repeatable_test_SOURCES = tests/lib/test_repeatable.c
tests_lib_repeatable_test_LDADD = $(black_box_libs)

check_PROGRAMS += tests/lib/triangles.test
tests_lib_triangles_test_SOURCES = tests/lib/test_triangles.c
tests_lib_triangles_test_LDADD = $(black_box_libs)

check_PROGRAMS += tests/lib/weights.test
tests_lib_weights_test_SOURCES = tests/lib/test_weights.c
tests_lib_weights_test_LDADD = $(black_box_libs)

check_PROGRAMS += tests/lib/settings.test
tests_lib_settings_test_SOURCES = tests/lib/test_settings.c
tests_lib_settings_test_LDADD = $(black_box_libs)

check_PROGRAMS += tests/lib/shapes.test
tests_lib_shapes_test_SOURCES = tests/lib/test_shapes.c
tests_lib_shapes_test_LDADD = $(black_box_libs)

check_PROGRAMS += tests/lib/small.test
tests_lib_small_test_SOURCES = tests/lib/test_small.c \
	tests/support/starve.c tests/support/starve.h
tests_lib_small_test_CPPFLAGS = $(AM_CPPFLAGS) $(STARPU_CFLAGS)
tests_lib_small_test_LDADD = $(black_box_libs) $(STARPU_LIBS) -ldl

check_PROGRAMS += tests/lib/pairwise.test
tests_lib_pairwise_test_SOURCES = tests/lib/test_pairwise.c
tests_lib_pairwise_test_LDADD = $(black_box_libs)

check_PROGRAMS += tests/lib/accumulator.test
tests_lib_accumulator_test_SOURCES = tests/lib/test_accumulator.c
tests_lib_accumulator_test_LDADD = $(black_box_libs)

# The library as a guest in a process. These stand in front of the BLAS, to act during a call.
guest_sources = tests/lib/square.c tests/lib/square.h tests/support/midway.c tests/support/midway.h
guest_cppflags = $(AM_CPPFLAGS) $(STARPU_CFLAGS)
guest_libs = $(black_box_libs) $(STARPU_LIBS) -ldl

if HAVE_OPENBLAS
check_PROGRAMS += tests/lib/blas_holds.test
endif
tests_lib_blas_holds_test_SOURCES = tests/lib/test_blas_holds.c $(guest_sources)
tests_lib_blas_holds_test_LDADD = $(black_box_libs) $(BLAS_LIBS) -ldl

check_PROGRAMS += tests/lib/start.test
tests_lib_start_test_SOURCES = tests/lib/test_start.c $(guest_sources)
tests_lib_start_test_CPPFLAGS = $(guest_cppflags)
tests_lib_start_test_LDADD = $(guest_libs)

check_PROGRAMS += tests/lib/process_state.test
tests_lib_process_state_test_SOURCES = tests/lib/test_process_state.c $(guest_sources)
tests_lib_process_state_test_CPPFLAGS = $(guest_cppflags)
tests_lib_process_state_test_LDADD = $(guest_libs)

check_PROGRAMS += tests/lib/kept_pages.test
tests_lib_kept_pages_test_SOURCES = tests/lib/test_kept_pages.c $(guest_sources)
tests_lib_kept_pages_test_CPPFLAGS = $(guest_cppflags)
tests_lib_kept_pages_test_LDADD = $(guest_libs)

check_PROGRAMS += tests/lib/limits.test
tests_lib_limits_test_SOURCES = tests/lib/test_limits.c $(guest_sources)
tests_lib_limits_test_CPPFLAGS = $(guest_cppflags)
tests_lib_limits_test_LDADD = $(guest_libs)

check_PROGRAMS += tests/lib/guard.test
tests_lib_guard_test_SOURCES = tests/lib/test_guard.c $(guest_sources)
tests_lib_guard_test_CPPFLAGS = $(guest_cppflags)
tests_lib_guard_test_LDADD = $(guest_libs)

check_PROGRAMS += tests/lib/thread_state.test
tests_lib_thread_state_test_SOURCES = tests/lib/test_thread_state.c $(guest_sources)
tests_lib_thread_state_test_CPPFLAGS = $(guest_cppflags)
tests_lib_thread_state_test_LDADD = $(guest_libs)

check_PROGRAMS += tests/lib/workers.test
tests_lib_workers_test_SOURCES = tests/lib/test_workers.c $(guest_sources)
tests_lib_workers_test_CPPFLAGS = $(guest_cppflags)
tests_lib_workers_test_LDADD = $(guest_libs)

TESTS += tests/lib/hosts.sh
EXTRA_DIST += tests/lib/hosts.sh tests/lib/programs

check_PROGRAMS += tests/lib/uneven.test
tests_lib_uneven_test_SOURCES = tests/lib/test_uneven.c
tests_lib_uneven_test_LDADD = $(black_box_libs)
