/* Which product is timed, and how any family of BLAS-like functions is called for it. */
#ifndef STARATA_BENCH_FORM_H
#define STARATA_BENCH_FORM_H

#include <starata.h>

#include <stdbool.h>
#include <stddef.h>

struct form {
    bool single, is_complex, gemm, herk, row_major, upper, aat;
    bool positive;  /* uniform in (0, 1), where errors add up; otherwise in (−1, 1) */
    bool update;    /* β is 1, and not 0 */
    bool unaligned; /* arrays start one element past a cache line */
};

enum routine { SSYRK, DSYRK, CSYRK, ZSYRK, SGEMM, DGEMM, CGEMM, ZGEMM, CHERK, ZHERK };

enum routine form_routine(struct form form);
enum routine form_gemm(struct form form); /* of the same precision */
const char *routine_name(enum routine routine);

size_t element_bytes(struct form form);

/* These have the values of CBLAS's enums too. */
starata_layout form_layout(struct form form);
starata_uplo form_uplo(struct form form);
starata_trans form_trans(struct form form);
starata_trans form_second_trans(struct form form); /* of B, or of A as syrk's second factor */

/* A complex number. */
#define PAIR(type, real) ((const type[]){(type)(real), 0})

/*
 * Calls the routine with α = 1. NAME(dsyrk) must give the function, and SYRK(α, β) and GEMM(α, β)
 * its arguments.
 */
#define CALL_ROUTINE(routine, NAME, SYRK, GEMM, beta)                                              \
    ((routine) == SSYRK   ? NAME(ssyrk)(SYRK(1, (float)(beta)))                                    \
     : (routine) == DSYRK ? NAME(dsyrk)(SYRK(1, beta))                                             \
     : (routine) == CSYRK ? NAME(csyrk)(SYRK(PAIR(float, 1), PAIR(float, beta)))                   \
     : (routine) == ZSYRK ? NAME(zsyrk)(SYRK(PAIR(double, 1), PAIR(double, beta)))                 \
     : (routine) == CHERK ? NAME(cherk)(SYRK(1, (float)(beta)))                                    \
     : (routine) == ZHERK ? NAME(zherk)(SYRK(1, beta))                                             \
     : (routine) == SGEMM ? NAME(sgemm)(GEMM(1, (float)(beta)))                                    \
     : (routine) == DGEMM ? NAME(dgemm)(GEMM(1, beta))                                             \
     : (routine) == CGEMM ? NAME(cgemm)(GEMM(PAIR(float, 1), PAIR(float, beta)))                   \
                          : NAME(zgemm)(GEMM(PAIR(double, 1), PAIR(double, beta))))

#endif
