/* Makes a call's operands and passes them to the library. */
#include "tests/lib/call.h"

#include "tests/lib/capture.h"
#include "tests/lib/settings.h"
#include "tests/support/random.h"

#include <check.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

static double small_integer(uint64_t *seed)
{
    return (double)random_between(seed, -8, 8);
}

/* Whole ones would be multiplied as bytes, which test_exact.c covers. */
static double small_half(uint64_t *seed)
{
    return small_integer(seed) / 2;
}

double ones(uint64_t *seed)
{
    (void)seed;
    return 1;
}

double uniform(uint64_t *seed)
{
    return random_unit(seed);
}

double gaussian(uint64_t *seed)
{
    const double radius = sqrt(-2 * log(random_unit(seed)));
    return radius * cos(2 * M_PI * random_unit(seed));
}

double offset_gaussian(uint64_t *seed)
{
    return 1e4 + gaussian(seed);
}

double signed_square(uint64_t *seed)
{
    const double root = (double)random_between(seed, -2, 2);
    return root * fabs(root);
}

void call_set_storage(struct call *call, int64_t storage)
{
    call->transa = storage & 1 ? STARATA_NO_TRANS : STARATA_TRANS;
    call->uplo = storage & 2 ? STARATA_UPPER : STARATA_LOWER;
    call->transb =
        (storage ^ (call->triangle ? storage >> 2 : 0)) & 2 ? STARATA_TRANS : STARATA_NO_TRANS;
    call->layout = storage & 4 ? STARATA_ROW_MAJOR : STARATA_COL_MAJOR;
}

static struct matrix map(const struct call *call, int64_t rows, int64_t cols, bool transposed,
                         double sentinel)
{
    struct matrix matrix = {.precision = call->precision,
                            .is_complex = call->field != REAL,
                            .rows = rows,
                            .cols = cols,
                            .row_major = (call->layout == STARATA_ROW_MAJOR) != transposed,
                            .pad = call->pad,
                            .slack = call->slack,
                            .sentinel =
                                __builtin_complex(sentinel, call->field == REAL ? 0 : sentinel)};
    matrix_map(&matrix);
    return matrix;
}

static double complex draw_entry(const struct call *call, family_fn *draw, uint64_t *seed)
{
    const double re = draw(seed);
    return __builtin_complex(re, call->field == REAL ? 0 : draw(seed));
}

static struct matrix draw_operand(const struct call *call, int64_t cols, bool transposed,
                                  uint64_t *seed)
{
    const struct matrix matrix = map(call, call->k, cols, transposed, NAN);
    family_fn *draw = call->family                       ? call->family
                      : call->n >= 128 && call->k >= 128 ? small_half
                                                         : small_integer;
    for (int64_t col = 0; col < cols; col++)
        for (int64_t row = 0; row < call->k; row++)
            matrix_set(&matrix, row, col, draw_entry(call, draw, seed));
    return matrix;
}

static double complex draw_old_entry(const struct call *call, bool diagonal, uint64_t *seed)
{
    if (call->beta == 0)
        return __builtin_complex((double)NAN, (double)NAN);
    if (!diagonal || !call_is_herk(call))
        return draw_entry(call, small_integer, seed);
    const bool changes = call->beta != 1 || (call->alpha != 0 && call->k > 0);
    return __builtin_complex(small_integer(seed), changes ? (double)NAN : 0);
}

static double complex representable(const struct call *call, double complex factor)
{
    if (call->field == REAL || call_is_herk(call))
        factor = creal(factor);
    return call->precision == SINGLE ? (float complex)factor : factor;
}

void call_prepare(struct call *call)
{
    call->layout = call->layout ? call->layout : STARATA_COL_MAJOR;
    call->uplo = call->uplo ? call->uplo : STARATA_LOWER;
    call->transa = call->transa ? call->transa : STARATA_TRANS;
    call->transb = call->transb ? call->transb : STARATA_NO_TRANS;
    call->m = call->gemm && !call->triangle && !call->b_is_a ? call->m : call->n;
    if (call->b_is_a)
        call->transb = call->transa == STARATA_NO_TRANS ? STARATA_TRANS : STARATA_NO_TRANS;
    if (call->field == HERMITIAN && call->transa == STARATA_TRANS)
        call->transa = STARATA_CONJ_TRANS;
    if (call->field == HERMITIAN && call->transb == STARATA_TRANS)
        call->transb = STARATA_CONJ_TRANS;
    call->alpha = representable(call, call->alpha);
    call->beta = representable(call, call->beta);
    call->old_c = NULL;
    call->printed[0] = '\0';

    uint64_t seed = call->seed;
    call->a = draw_operand(call, call->m, call->transa == STARATA_NO_TRANS, &seed);
    call->b = call->a;
    if (call->gemm && !call->b_is_a)
        call->b = draw_operand(call, call->n, call->transb != STARATA_NO_TRANS, &seed);
    call->d = (struct matrix){call->precision, .rows = call->k, 1, .sentinel = NAN};
    if (call->weights)
        matrix_map(&call->d);
    for (int64_t row = 0; call->weights && row < call->k; row++)
        matrix_set(&call->d, row, 0, call->weights(&seed));

    call->c = map(call, call->m, call->n, false, SENTINEL);
    for (int64_t col = 0; col < call->n; col++) {
        for (int64_t row = 0; row < call->m; row++) {
            const double complex entry = draw_old_entry(call, row == col, &seed);
            matrix_set(&call->c, row, col, call_writes(call, row, col) ? entry : call->c.sentinel);
        }
    }
}

void call_free(const struct call *call)
{
    matrix_unmap(&call->a);
    if (call->gemm && !call->b_is_a)
        matrix_unmap(&call->b);
    if (call->weights)
        matrix_unmap(&call->d);
    matrix_unmap(&call->c);
    free(call->old_c);
}

bool call_is_herk(const struct call *call)
{
    return call->field == HERMITIAN && !call->gemm;
}

bool call_conjugates_a(const struct call *call)
{
    return call->transa == STARATA_CONJ_TRANS;
}

bool call_conjugates_b(const struct call *call)
{
    return call->gemm ? call->transb == STARATA_CONJ_TRANS
                      : call_is_herk(call) && !call_conjugates_a(call);
}

bool call_writes(const struct call *call, int64_t row, int64_t col)
{
    return (call->gemm && !call->triangle) ||
           (call->uplo == STARATA_LOWER ? row >= col : row <= col);
}

#define SYRK(name, alpha, beta)                                                                    \
    starata_##name(x->ctx, x->layout, x->uplo, x->transa, x->n, x->k, alpha, x->a.data, x->a.ld,   \
                   beta, x->c.data, x->c.ld)
#define GEMM(name, alpha, beta)                                                                    \
    starata_##name(x->ctx, x->layout, x->transa, x->transb, x->m, x->n, x->k, alpha, x->a.data,    \
                   x->a.ld, x->b.data, x->b.ld, beta, x->c.data, x->c.ld)
#define GEMMT(name, alpha, beta)                                                                   \
    starata_##name(x->ctx, x->layout, x->uplo, x->transa, x->transb, x->n, x->k, alpha, x->a.data, \
                   x->a.ld, x->b.data, x->b.ld, beta, x->c.data, x->c.ld)
#define WEIGHTED(name, alpha, beta)                                                                \
    starata_##name##_weighted(x->ctx, x->layout, x->uplo, x->transa, x->n, x->k, alpha, x->a.data, \
                              x->a.ld, x->d.data, beta, x->c.data, x->c.ld)

int call_dispatch(const struct call *x)
{
    if (x->gemm)
        return x->triangle ? BY_TYPE(x, GEMMT, gemmt) : BY_TYPE(x, GEMM, gemm);
    if (x->weights)
        return call_is_herk(x) ? AS_HERK(x, WEIGHTED) : BY_TYPE(x, WEIGHTED, syrk);
    return call_is_herk(x) ? AS_HERK(x, SYRK) : BY_TYPE(x, SYRK, syrk);
}

int call_try(struct call *call)
{
    free(call->old_c);
    call->old_c = call->beta != 0 ? matrix_copy(&call->c) : NULL;
    return call_dispatch(call);
}

static void protect_inputs(const struct call *call, int protection)
{
    matrix_protect(&call->a, protection);
    if (call->gemm)
        matrix_protect(&call->b, protection);
    if (call->weights)
        matrix_protect(&call->d, protection);
}

void call_run(struct call *call)
{
    protect_inputs(call, PROT_READ);
    const struct capture capture = capture_begin(stderr);
    const int status = call_try(call);
    capture_end(capture, call->printed, sizeof call->printed);
    protect_inputs(call, PROT_READ | PROT_WRITE);
    if (status != STARATA_OK)
        ck_abort_msg("status %d, \"%s\": %s", status, starata_last_error(), call_describe(call));
}

int64_t call_reported(const struct call *call, const char *name)
{
    char key[TEXT_SIZE];
    const int length = snprintf(key, sizeof key, " %s=", name);
    const char *field = strstr(call->printed, key);
    return field ? strtoll(field + length, NULL, 10) : 0;
}

const char *call_describe(const struct call *call)
{
    static _Thread_local char text[3 * TEXT_SIZE];
    const struct settings *set = current_settings();
    const char *triangular = call_is_herk(call) ? "herk" : "syrk";
    const char *more = call->triangle ? "t" : call->weights ? "_weighted" : "";
    snprintf(text, sizeof text,
             "%c%s%s layout=%d uplo=%d transa=%d transb=%d m=%" PRId64 " n=%" PRId64 " k=%" PRId64
             " alpha=%g%+gi beta=%g%+gi pad=%" PRId64 " slack=%" PRId64 " seed=%" PRIu64
             "; method=%d tree=%d tile=%" PRId64 " cutoff=%" PRId64
             " workers=%d kernel=%s memory=%" PRId64 "; %s",
             (call->field == REAL ? "ds" : "zc")[call->precision], call->gemm ? "gemm" : triangular,
             more, call->layout, call->uplo, call->transa, call->transb, call->m, call->n, call->k,
             creal(call->alpha), cimag(call->alpha), creal(call->beta), cimag(call->beta),
             call->pad, call->slack, call->seed, set->method, set->tree, set->tile, set->cutoff,
             set->workers, set->kernel ? set->kernel : "auto", set->memory, call->printed);
    return text;
}
