# Prints the linker's flag for each function that a C file wraps, so that no second list goes stale.
s/^__typeof__(\([A-Za-z0-9_]*\)).*__wrap_.*/-Wl,--wrap=\1/p
