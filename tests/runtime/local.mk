# The tests of the plan link it alone, without StarPU.
plan_test_libs = tests/libmain.la runtime/libplan.la codelets/libkernels.la

check_PROGRAMS += tests/runtime/plan/levels.test
tests_runtime_plan_levels_test_SOURCES = tests/runtime/plan/test_levels.c
tests_runtime_plan_levels_test_LDADD = $(plan_test_libs)

check_PROGRAMS += tests/runtime/plan/tree.test
tests_runtime_plan_tree_test_SOURCES = tests/runtime/plan/test_tree.c tests/runtime/plan/inputs.h
tests_runtime_plan_tree_test_LDADD = $(plan_test_libs)

check_PROGRAMS += tests/runtime/plan/steps.test
tests_runtime_plan_steps_test_SOURCES = tests/runtime/plan/test_steps.c
tests_runtime_plan_steps_test_LDADD = $(plan_test_libs)

check_PROGRAMS += tests/runtime/plan/rank_plan.test
tests_runtime_plan_rank_plan_test_SOURCES = tests/runtime/plan/test_rank_plan.c
tests_runtime_plan_rank_plan_test_LDADD = $(plan_test_libs)

check_PROGRAMS += tests/runtime/plan/triangle_blocks.test
tests_runtime_plan_triangle_blocks_test_SOURCES = tests/runtime/plan/test_triangle_blocks.c
tests_runtime_plan_triangle_blocks_test_LDADD = $(plan_test_libs)

check_PROGRAMS += tests/runtime/engine.test
tests_runtime_engine_test_SOURCES = tests/runtime/test_engine.c
tests_runtime_engine_test_CPPFLAGS = $(AM_CPPFLAGS) $(STARPU_CFLAGS)
tests_runtime_engine_test_LDADD = tests/libmain.la runtime/libruntime.la $(STARPU_LIBS)

check_PROGRAMS += tests/runtime/pass.test
tests_runtime_pass_test_SOURCES = tests/runtime/test_pass.c
tests_runtime_pass_test_CPPFLAGS = $(tests_runtime_engine_test_CPPFLAGS)
tests_runtime_pass_test_LDADD = $(tests_runtime_engine_test_LDADD)
