/* The entry points for exact Gram matrices on arrays. */
#include "codelets/kernels/matrix/update.h"
#include "lib/arguments.h"
#include "lib/exact/bytes.h"
#include "lib/exact/entries.h"
#include "lib/exact/limbs.h"
#include "lib/statistics/mirror.h"

#include <inttypes.h>

static bool check_types(starata_type type, starata_type c_type, int64_t modulus)
{
    if (!check_type("type", type) || !check_type("c_type", c_type))
        return false;
    const int64_t limit = result_limit((enum precision)c_type);
    if (is_complex((enum precision)type))
        return FAIL(false, "type is %d; an exact product must be real", type);
    if (limit == 0)
        return FAIL(false,
                    "c_type is %d; it must be STARATA_INT32, STARATA_INT64, STARATA_FLOAT or "
                    "STARATA_DOUBLE",
                    c_type);
    return modulus - 1 <= limit ||
           FAIL(false, "modulus is %" PRId64 "; floats cannot hold all its residues", modulus);
}

static bool check_trans(starata_trans trans)
{
    return check_range("trans", trans, STARATA_NO_TRANS, STARATA_CONJ_TRANS);
}

static enum status multiply(struct wide_product p, const struct settings *settings)
{
    const int64_t limit = result_limit(p.c.precision);
    struct bytes bytes;
    const bool are_bytes = p.are_bytes = bytes_find(&bytes, p.a, settings);
    p.a = are_bytes ? bytes.a : p.a;
    p.range = bytes.range;
    p.size = are_bytes ? range_size(bytes.range) : p.modulus / 2;
    const bool is_safe = p.modulus || (are_bytes && p.size * p.size <= limit / p.a.rows);
    enum status status = is_safe ? OK : entries_check(p.a, limit, &p.size, settings);
    if (status == OK)
        status = are_bytes && !p.modulus ? bytes_multiply(p.name, p.a, p.range, p.c,
                                                          (struct factors){.alpha = 1}, settings)
                                         : limbs_multiply(&p, settings);
    bytes_free(&bytes);
    return status;
}

/* C is symmetric, so its layout does not matter. */
static int gram(starata_context *ctx, const char *name, starata_type type, starata_layout layout,
                starata_trans trans, int64_t n, int64_t k, const void *a, int64_t lda,
                int64_t modulus, starata_type c_type, void *c, int64_t ldc)
{
    if (!check_types(type, c_type, modulus) || !check_layout(layout) || !check_trans(trans) ||
        !check_size("n", n) || !check_size("k", k))
        return BAD_ARGUMENT;
    const bool by_columns = (layout == STARATA_COL_MAJOR) != (trans == STARATA_NO_TRANS);
    const struct wide_product p = {
        name, view_of((void *)a, (enum precision)type, k, n, lda, by_columns),
        view_of(c, (enum precision)c_type, n, n, ldc, true), .modulus = modulus};
    if (!check_array(&(struct array){"a", "lda", a, lda}, &p.a, by_columns, !view_is_empty(p.a)) ||
        !check_array(&(struct array){"c", "ldc", c, ldc}, &p.c, true, n > 0))
        return BAD_ARGUMENT;
    struct settings settings;
    enum status status = context_read(ctx, &settings);
    if (status == OK && view_is_empty(p.a))
        view_scale(p.c, SHAPE_LOWER, 0, false);
    else if (status == OK)
        status = multiply(p, &settings);
    if (status == OK)
        mirror_lower(&settings, p.c, CONJUGATED_NONE);
    return status;
}

int starata_gram_exact(starata_context *ctx, starata_type type, starata_layout layout,
                       starata_trans trans, int64_t n, int64_t k, const void *a, int64_t lda,
                       starata_type c_type, void *c, int64_t ldc)
{
    return gram(ctx, "gram_exact", type, layout, trans, n, k, a, lda, 0, c_type, c, ldc);
}

int starata_gram_modulo(starata_context *ctx, starata_type type, starata_layout layout,
                        starata_trans trans, int64_t n, int64_t k, const void *a, int64_t lda,
                        int64_t modulus, starata_type c_type, void *c, int64_t ldc)
{
    return check_range("modulus", modulus, 2, INT32_MAX)
               ? gram(ctx, "gram_modulo", type, layout, trans, n, k, a, lda, modulus, c_type, c,
                      ldc)
               : BAD_ARGUMENT;
}
