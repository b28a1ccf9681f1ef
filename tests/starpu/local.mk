# Tests of <starata_starpu.h>.
