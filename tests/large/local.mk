EXTRA_PROGRAMS += tests/large/large.test
CLEANFILES += tests/large/large.test$(EXEEXT)
tests_large_large_test_SOURCES = tests/large/test_large.c
tests_large_large_test_CPPFLAGS = $(host_cppflags)
tests_large_large_test_LDADD = $(host_libs)

# What malloc caches for each thread would count as in use.
.PHONY: check-large
check-large: tests/large/large.test$(EXEEXT)
	$(AM_TESTS_ENVIRONMENT) GLIBC_TUNABLES=glibc.malloc.tcache_count=0 ./tests/large/large.test$(EXEEXT)
