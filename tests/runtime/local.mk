# These link the plan alone, without StarPU.
plan_test_libs = tests/libmain.la runtime/libplan.la

check_PROGRAMS += tests/runtime/plan/strassen.test
tests_runtime_plan_strassen_test_SOURCES = tests/runtime/plan/test_strassen.c
tests_runtime_plan_strassen_test_LDADD = $(plan_test_libs)

check_PROGRAMS += tests/runtime/plan/tree.test
tests_runtime_plan_tree_test_SOURCES = tests/runtime/plan/test_tree.c tests/runtime/plan/requests.h
tests_runtime_plan_tree_test_LDADD = $(plan_test_libs)

check_PROGRAMS += tests/runtime/plan/unfold.test
tests_runtime_plan_unfold_test_SOURCES = tests/runtime/plan/test_unfold.c
tests_runtime_plan_unfold_test_LDADD = $(plan_test_libs)

check_PROGRAMS += tests/runtime/plan/rank_plan.test
tests_runtime_plan_rank_plan_test_SOURCES = tests/runtime/plan/test_rank_plan.c
tests_runtime_plan_rank_plan_test_LDADD = $(plan_test_libs)
