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

void call_set_storage(struct call *call, int64_t storage)
{
    call->transa = storage & 1 ? STARATA_NO_TRANS : STARATA_TRANS;
    call->uplo = storage & 2 ? STARATA_UPPER : STARATA_LOWER;
    call->transb = storage & 2 ? STARATA_TRANS : STARATA_NO_TRANS;
    call->layout = storage & 4 ? STARATA_ROW_MAJOR : STARATA_COL_MAJOR;
}

static struct matrix map(const struct call *call, int64_t rows, int64_t cols, bool transposed,
                         double sentinel)
{
    struct matrix matrix = {.precision = call->precision,
                            .rows = rows,
                            .cols = cols,
                            .row_major = (call->layout == STARATA_ROW_MAJOR) != transposed,
                            .pad = call->pad,
                            .slack = call->slack,
                            .sentinel = sentinel};
    matrix_map(&matrix);
    return matrix;
}

static struct matrix draw_operand(const struct call *call, int64_t cols, bool transposed,
                                  uint64_t *seed)
{
    const struct matrix matrix = map(call, call->k, cols, transposed, NAN);
    family_fn *draw = call->family ? call->family : small_integer;
    for (int64_t col = 0; col < cols; col++)
        for (int64_t row = 0; row < call->k; row++)
            matrix_set(&matrix, row, col, draw(seed));
    return matrix;
}

void call_prepare(struct call *call)
{
    call->layout = call->layout ? call->layout : STARATA_COL_MAJOR;
    call->uplo = call->uplo ? call->uplo : STARATA_LOWER;
    call->transa = call->transa ? call->transa : STARATA_TRANS;
    call->transb = call->transb ? call->transb : STARATA_NO_TRANS;
    call->m = call->gemm ? call->m : call->n;
    if (call->precision == SINGLE) {
        call->alpha = (float)call->alpha;
        call->beta = (float)call->beta;
    }
    call->old_c = NULL;
    call->printed[0] = '\0';

    uint64_t seed = call->seed;
    call->a = draw_operand(call, call->m, call->transa == STARATA_NO_TRANS, &seed);
    call->b = call->a;
    if (call->gemm)
        call->b = draw_operand(call, call->n, call->transb != STARATA_NO_TRANS, &seed);

    call->c = map(call, call->m, call->n, false, SENTINEL);
    for (int64_t col = 0; col < call->n; col++) {
        for (int64_t row = 0; row < call->m; row++) {
            const double entry = call->beta == 0 ? NAN : small_integer(&seed);
            matrix_set(&call->c, row, col, call_writes(call, row, col) ? entry : SENTINEL);
        }
    }
}

void call_free(const struct call *call)
{
    matrix_unmap(&call->a);
    if (call->gemm)
        matrix_unmap(&call->b);
    matrix_unmap(&call->c);
    free(call->old_c);
}

bool call_writes(const struct call *call, int64_t row, int64_t col)
{
    return call->gemm || (call->uplo == STARATA_LOWER ? row >= col : row <= col);
}

int call_dispatch(const struct call *call)
{
    if (call->gemm && call->precision == SINGLE)
        return starata_sgemm(call->ctx, call->layout, call->transa, call->transb, call->m, call->n,
                             call->k, (float)call->alpha, call->a.data, call->a.ld, call->b.data,
                             call->b.ld, (float)call->beta, call->c.data, call->c.ld);
    if (call->gemm)
        return starata_dgemm(call->ctx, call->layout, call->transa, call->transb, call->m, call->n,
                             call->k, call->alpha, call->a.data, call->a.ld, call->b.data,
                             call->b.ld, call->beta, call->c.data, call->c.ld);
    if (call->precision == SINGLE)
        return starata_ssyrk(call->ctx, call->layout, call->uplo, call->transa, call->n, call->k,
                             (float)call->alpha, call->a.data, call->a.ld, (float)call->beta,
                             call->c.data, call->c.ld);
    return starata_dsyrk(call->ctx, call->layout, call->uplo, call->transa, call->n, call->k,
                         call->alpha, call->a.data, call->a.ld, call->beta, call->c.data,
                         call->c.ld);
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
    snprintf(text, sizeof text,
             "%c%s layout=%d uplo=%d transa=%d transb=%d m=%" PRId64 " n=%" PRId64 " k=%" PRId64
             " alpha=%g beta=%g pad=%" PRId64 " slack=%" PRId64 " seed=%" PRIu64
             "; method=%d tree=%d tile=%" PRId64 " cutoff=%" PRId64 " workers=%d kernel=%s; %s",
             call->precision == SINGLE ? 's' : 'd', call->gemm ? "gemm" : "syrk", call->layout,
             call->uplo, call->transa, call->transb, call->m, call->n, call->k, call->alpha,
             call->beta, call->pad, call->slack, call->seed, set->method, set->tree, set->tile,
             set->cutoff, set->workers, set->kernel ? set->kernel : "auto", call->printed);
    return text;
}
