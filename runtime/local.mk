noinst_LTLIBRARIES += runtime/libplan.la
runtime_libplan_la_SOURCES = \
	runtime/plan/blocks/block.h \
	runtime/plan/blocks/cost.c \
	runtime/plan/blocks/partition.h \
	runtime/plan/blocks/step.c runtime/plan/blocks/step.h \
	runtime/plan/model/depth.c runtime/plan/model/depth.h \
	runtime/plan/model/input.c runtime/plan/model/input.h \
	runtime/plan/node/classical_tiling.c \
	runtime/plan/node/plan.c runtime/plan/node/plan.h \
	runtime/plan/node/pools.c runtime/plan/node/pools.h \
	runtime/plan/node/strassen_tiling.c \
	runtime/plan/node/tiling.c runtime/plan/node/tiling.h \
	runtime/plan/ranks/bundles.c runtime/plan/ranks/bundles.h \
	runtime/plan/ranks/k_split.c runtime/plan/ranks/k_split.h \
	runtime/plan/ranks/rank_choice.c \
	runtime/plan/ranks/rank_plan.c runtime/plan/ranks/rank_plan.h \
	runtime/plan/ranks/traffic.c runtime/plan/ranks/traffic.h \
	runtime/plan/trees/balanced.c \
	runtime/plan/trees/owner_computes.c \
	runtime/plan/trees/paper.c \
	runtime/plan/trees/paper_ranks.c \
	runtime/plan/trees/tree.c runtime/plan/trees/tree.h \
	runtime/plan/trees/triangle_blocks.c runtime/plan/trees/triangle_blocks.h
runtime_libplan_la_LIBADD = -lm

noinst_LTLIBRARIES += runtime/libruntime.la
runtime_libruntime_la_SOURCES = \
	runtime/base/clock.h \
	runtime/base/comm.h \
	runtime/base/environment.c runtime/base/environment.h \
	runtime/base/guard.c runtime/base/guard.h \
	runtime/base/muted.c runtime/base/muted.h \
	runtime/base/print.h \
	runtime/base/settings.c runtime/base/settings.h \
	runtime/base/signals.h \
	runtime/base/status.c runtime/base/status.h \
	runtime/control/binding.c runtime/control/binding.h \
	runtime/control/caller_scratch.c runtime/control/caller_scratch.h \
	runtime/control/forks.c runtime/control/forks.h \
	runtime/control/idle.c runtime/control/idle.h \
	runtime/control/instance.c runtime/control/instance.h \
	runtime/control/launch.c runtime/control/launch.h \
	runtime/control/opencl.c runtime/control/opencl.h \
	runtime/control/state_files.c runtime/control/state_files.h \
	runtime/control/state_folder.c runtime/control/state_folder.h \
	runtime/control/threads.c runtime/control/threads.h \
	runtime/control/trace.c runtime/control/trace.h \
	runtime/control/variables.c runtime/control/variables.h \
	runtime/control/worker_count.c runtime/control/worker_count.h \
	runtime/control/worker_set.c runtime/control/worker_set.h \
	runtime/control/workspace.c runtime/control/workspace.h \
	runtime/data/borrow.c runtime/data/borrow.h \
	runtime/data/handles.c runtime/data/handles.h \
	runtime/data/matrix.c runtime/data/matrix.h \
	runtime/data/tiles.c runtime/data/tiles.h \
	runtime/distributed/cluster.c runtime/distributed/cluster.h \
	runtime/distributed/consensus.c runtime/distributed/consensus.h \
	runtime/distributed/distribution.c runtime/distributed/distribution.h \
	runtime/distributed/message_list.c runtime/distributed/message_list.h \
	runtime/distributed/messages.c runtime/distributed/messages.h \
	runtime/distributed/redistribution.c runtime/distributed/redistribution.h \
	runtime/driver/call.c runtime/driver/call.h \
	runtime/driver/cyclic.c runtime/driver/cyclic.h \
	runtime/driver/driver.c runtime/driver/driver.h \
	runtime/driver/no_plan.c runtime/driver/no_plan.h \
	runtime/driver/pass.c runtime/driver/pass.h \
	runtime/driver/plan_input.c runtime/driver/plan_input.h \
	runtime/driver/problem.h \
	runtime/driver/report.c runtime/driver/report.h \
	runtime/driver/route.c runtime/driver/route.h \
	runtime/driver/terms.c runtime/driver/terms.h \
	runtime/machine/affinity.c runtime/machine/affinity.h \
	runtime/machine/cgroup.c runtime/machine/cgroup.h \
	runtime/machine/memory.c runtime/machine/memory.h \
	runtime/machine/topology.c runtime/machine/topology.h \
	runtime/tasks/float_state.c runtime/tasks/float_state.h \
	runtime/tasks/job.c runtime/tasks/job.h \
	runtime/tasks/out_of_core.c runtime/tasks/out_of_core.h \
	runtime/tasks/placement.c runtime/tasks/placement.h \
	runtime/tasks/profile.c runtime/tasks/profile.h \
	runtime/tasks/request.c runtime/tasks/request.h \
	runtime/tasks/sequence.c runtime/tasks/sequence.h \
	runtime/tasks/step_tasks.c runtime/tasks/step_tasks.h \
	runtime/tasks/submit.c runtime/tasks/submit.h
runtime_libruntime_la_CPPFLAGS = $(AM_CPPFLAGS) $(STARPU_CFLAGS) $(HWLOC_CFLAGS)
runtime_libruntime_la_LIBADD = runtime/libplan.la codelets/libcodelets.la $(HWLOC_LIBS)
