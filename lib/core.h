/*
 * What libstarata does for libstarata-mpi. A process must have one engine and one message, so they
 * cannot be linked into both, and only public names are exported. So the second library finds this
 * table through starata_version(), whose text is its first member.
 */
#ifndef STARATA_LIB_CORE_H
#define STARATA_LIB_CORE_H

#include "lib/arrays.h"
#include "lib/matrices.h"

struct core {
    /* These two keep their places in all versions. The others need the same version on both sides.
     */
    char version[32];
    __typeof__(set_message) *set_message;

    __typeof__(arrays_multiply_held) *multiply_held;
    __typeof__(matrix_distribute) *distribute;
    uint64_t (*cores_key)(void);
    bool (*has_programs_starpu)(void);
    bool (*traces)(void);
};

#endif
