check_PROGRAMS += tests/codelets/kernels/multiply.test
tests_codelets_kernels_multiply_test_SOURCES = \
	tests/codelets/kernels/samples.c tests/codelets/kernels/samples.h \
	tests/codelets/kernels/test_multiply.c
tests_codelets_kernels_multiply_test_LDADD = tests/libmain.la codelets/libkernels.la
