/* Makes the library's own allocations fail. Those of StarPU, MPI and the tests are spared. */
#ifndef STARATA_TESTS_STARVE_H
#define STARATA_TESTS_STARVE_H

#include <stdbool.h>
#include <stddef.h>

/* The allocation after so many more fails. */
void starve_after(long allocations);

/* Each allocation of more than so many bytes fails. */
void starve_above(size_t bytes);

/* Lets all succeed again, and says whether one has failed. */
bool starve_end(void);

#endif
