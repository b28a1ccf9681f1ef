/* All that differs between builds and versions of StarPU. */
#ifndef STARATA_RUNTIME_VERSIONS_H
#define STARATA_RUNTIME_VERSIONS_H

#include <starpu.h>

#ifdef STARPU_USE_FXT
#define HAS_FXT 1
#else
#define HAS_FXT 0
#endif

#ifdef STARPU_USE_MPI
#define HAS_STARPU_MPI 1
#else
#define HAS_STARPU_MPI 0
#endif

#endif
