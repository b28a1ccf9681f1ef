# Builds the scenario with the library's own sources twice: `real` on the installed StarPU, and
# `simulated` on one for SimGrid. Both take the kernels of an ordinary build.
# Usage, in the top folder: make -f tests/simulation/programs.mk
folder = build/simulation
kernels = build/codelets/.libs/libkernels.a
shared = tests/simulation/scenario.c tests/simulation/cost.c \
	$(wildcard codelets/*.c runtime/*.c runtime/*/*.c lib/*.c lib/mpi/*.c)
ask = $$(PKG_CONFIG_PATH=$(starpu) pkg-config $(1) starpumpi-1.3 hwloc openblas)

all: $(folder)/real $(folder)/simulated

$(folder)/real: compiler = mpicc
$(folder)/real: starpu = $(PKG_CONFIG_PATH)
$(folder)/real: wrapped = last_deed task_insert
$(folder)/real: $(patsubst %.c,$(folder)/real.d/%.o,$(shared) tests/simulation/record.c)

$(folder)/simulated: compiler = smpicc
$(folder)/simulated: starpu = $(folder)/starpu/lib/pkgconfig
# By name, smpicc would find the system's libraries first.
$(folder)/simulated: archives = $(patsubst %,$(folder)/starpu/lib/lib%-1.3.a,starpumpi starpu)
$(folder)/simulated: wrapped = starpu_task_expected_length task_insert MPI_Isend MPI_Irecv \
	sg_actor_ref flock doze_begin
$(folder)/simulated: $(patsubst %.c,$(folder)/simulated.d/%.o,$(shared) tests/simulation/pretend.c)

$(folder)/real $(folder)/simulated: $(kernels)
	$(compiler) -o $@ $(filter %.o,$^) $(kernels) $(archives) $(wrapped:%=-Wl,--wrap=%) \
		-Wl,--as-needed $(call ask,--libs) -lm

define compile
@mkdir -p $(@D)
$(compiler) -std=gnu11 -O2 -g -MMD -MP -D_GNU_SOURCE '-DPACKAGE_VERSION="0"' -I. -Ilib \
	$(call ask,--cflags) -c $< -o $@
endef

$(folder)/real.d/%.o: %.c
	$(compile)

$(folder)/simulated.d/%.o: %.c
	$(compile)

-include $(wildcard $(folder)/*.d/*/*.d $(folder)/*.d/*/*/*.d)
