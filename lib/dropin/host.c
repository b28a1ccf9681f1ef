/* Finds the program's BLAS, and passes calls on to it. */
#include "lib/dropin/host.h"

#include "lib/dropin/loaded.h"

#include <starata.h>

#include <stdatomic.h>
#include <stddef.h>

void *host_routine(const struct update *update)
{
    static void *_Atomic known[ROUTINES][INTERFACES];
    void *_Atomic *routine = &known[update->routine][update->interface];
    if (!atomic_load(routine))
        atomic_store(routine, loaded_after_us(update_symbol(update)));
    return atomic_load(routine);
}

int host_threads(const void *routine)
{
    static const char *const counters[] = {"flexiblas_get_num_threads", "openblas_get_num_threads",
                                           "MKL_Get_Max_Threads", "bli_thread_get_num_threads"};
    for (size_t i = 0; i < sizeof counters / sizeof *counters; i++) {
        int (*count)(void) = (int (*)(void))loaded_beside(routine, counters[i]);
        if (count)
            return count();
    }
    return 1;
}

static void run_fortran(void (*routine)(FORTRAN_PARAMETERS, size_t, size_t), const struct update *u)
{
    const char *uplo = u->uplo == STARATA_UPPER ? "U" : "L";
    const char *trans = u->trans == STARATA_NO_TRANS ? "N" : u->trans == STARATA_TRANS ? "T" : "C";
    routine(uplo, trans, &u->n, &u->k, u->alpha, u->a, &u->lda, u->beta, u->c, &u->ldc, 1, 1);
}

#define AS_CBLAS(routine, scalar) ((void (*)(CBLAS_PARAMETERS(scalar)))(routine))

void host_run(void *routine, const struct update *update)
{
    const struct update *u = update;
    if (u->interface == FORTRAN)
        run_fortran(routine, u);
    else if (u->routine == SSYRK || u->routine == CHERK)
        AS_CBLAS(routine, float)(u->layout, u->uplo, u->trans, WITH_VALUES(u, float));
    else if (u->routine == DSYRK || u->routine == ZHERK)
        AS_CBLAS(routine, double)(u->layout, u->uplo, u->trans, WITH_VALUES(u, double));
    else
        AS_CBLAS(routine, const void *)(u->layout, u->uplo, u->trans, WITH_POINTERS(u));
}
