# Builds `simulated`: the scenario and the library's sources, on a StarPU for SimGrid. It takes the
# kernels of an ordinary build.
# Usage, in the top folder: make -f tools/simulation/simgrid.mk
here = tools/simulation
folder = build/simulation
sources = $(here)/scenario.c $(here)/cost.c $(here)/simulate.c \
	$(wildcard codelets/*.c runtime/*/*.c runtime/plan/*/*.c lib/*.c lib/*/*.c)
objects = $(sources:%.c=$(folder)/simulated.d/%.o)
# By name, smpicc would find the system's libraries first.
archives = $(patsubst %,$(folder)/starpu/lib/lib%-1.3.a,starpumpi starpu)
ask = $$(PKG_CONFIG_PATH=$(folder)/starpu/lib/pkgconfig pkg-config $(1) starpumpi-1.3 hwloc openblas)

$(folder)/simulated: $(objects) build/codelets/.libs/libkernels.a
	smpicc -o $@ $^ $(archives) $$(sed -nf $(here)/wraps.sed $(here)/simulate.c) \
		-Wl,--as-needed $(call ask,--libs) -lm

$(folder)/simulated.d/%.o: %.c
	@mkdir -p $(@D)
	smpicc -std=gnu11 -O2 -g -MMD -MP -D_GNU_SOURCE -DSIMULATED -DSMPI_NO_OVERRIDE_MALLOC \
		'-DPACKAGE_VERSION="0"' -I. -Ilib \
		$(call ask,--cflags) -c $< -o $@

-include $(objects:.o=.d)
