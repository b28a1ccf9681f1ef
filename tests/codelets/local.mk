# White-box tests of the kernels, with no StarPU.
check_LTLIBRARIES += tests/codelets/kernels/libtrials.la
tests_codelets_kernels_libtrials_la_SOURCES = \
	tests/codelets/kernels/guarded.c tests/codelets/kernels/guarded.h \
	tests/codelets/kernels/samples.c tests/codelets/kernels/samples.h \
	tests/codelets/kernels/trials.c tests/codelets/kernels/trials.h
# Its plain loops are most of the time, which a sanitizer would treble.
tests_codelets_kernels_libtrials_la_CFLAGS = $(AM_CFLAGS) -fno-sanitize=all

kernel_test_libs = tests/codelets/kernels/libtrials.la tests/libmain.la codelets/libkernels.la

check_PROGRAMS += tests/codelets/kernels/choice.test
tests_codelets_kernels_choice_test_SOURCES = tests/codelets/kernels/test_choice.c
tests_codelets_kernels_choice_test_LDADD = $(kernel_test_libs)

check_PROGRAMS += tests/codelets/kernels/classical.test
tests_codelets_kernels_classical_test_SOURCES = tests/codelets/kernels/test_classical.c
tests_codelets_kernels_classical_test_LDADD = $(kernel_test_libs)

check_PROGRAMS += tests/codelets/kernels/direct.test
tests_codelets_kernels_direct_test_SOURCES = tests/codelets/kernels/test_direct.c
tests_codelets_kernels_direct_test_LDADD = $(kernel_test_libs)

check_PROGRAMS += tests/codelets/kernels/integers.test
tests_codelets_kernels_integers_test_SOURCES = tests/codelets/kernels/test_integers.c
tests_codelets_kernels_integers_test_LDADD = $(kernel_test_libs)

check_PROGRAMS += tests/codelets/kernels/scales.test
tests_codelets_kernels_scales_test_SOURCES = tests/codelets/kernels/test_scales.c
tests_codelets_kernels_scales_test_LDADD = $(kernel_test_libs)

check_PROGRAMS += tests/codelets/kernels/step.test
tests_codelets_kernels_step_test_SOURCES = tests/codelets/kernels/test_step.c
tests_codelets_kernels_step_test_LDADD = $(kernel_test_libs)

check_PROGRAMS += tests/codelets/kernels/strassen.test
tests_codelets_kernels_strassen_test_SOURCES = tests/codelets/kernels/test_strassen.c
tests_codelets_kernels_strassen_test_LDADD = $(kernel_test_libs)
