/* Builds an integer kernel from its vector operations, on the loops that floats have. */

enum { IS_INTEGER = true, ROW_VECS = 1 };

typedef digit digits __attribute__((vector_size(sizeof(vec))));

static SIMD_INLINE vec vec_all(real x)
{
    return x - (vec){0};
}

/* Only signs are multiplied so. */
static SIMD_INLINE vec vec_fma(vec x, vec y, vec sum)
{
    return x * y + sum;
}

static SIMD_INLINE vec vec_dot(vec x, vec y, vec sum)
{
    return sum + vec_widened(vec_accumulate(x, y, vec_all(0)));
}

static SIMD_INLINE vec lifted(vec x, struct bias bias)
{
    return x + (real)bias.lift * ONES;
}

static SIMD_INLINE vec vec_biased(vec x, struct bias bias)
{
    return (vec)((digits)lifted(x, bias) + (digit)(bias.own - bias.lift));
}

/* (a + α)(b + β) = ab + (βa + αβ/2) + (αb + αβ/2). This adds a side's bracket, for a packed row. */
static SIMD_INLINE vec add_bias_terms(vec x, struct bias bias, vec sum)
{
    if (SUM_BITS != 8)
        return sum;
    const vec rest = vec_all((real)(DIGITS / 2 * bias.own - DIGITS * bias.lift));
    return sum + vec_dot(lifted(x, bias), vec_all(ONES), rest) * (real)bias.other;
}

#include "codelets/kernels/simd/transpose.inc"

#include "codelets/kernels/simd/add.inc"
#include "codelets/kernels/simd/integers/pack.inc"
#include "codelets/kernels/simd/integers/store.inc"
#include "codelets/kernels/simd/multiply.inc"
#include "codelets/kernels/simd/sum.inc"

#define INTEGER_KERNEL(form, FORM, paired, suffix)                                                 \
    MICRO_FUNCTIONS(form, FORM##_MR, paired)                                                       \
    const struct micro_kernel MICRO_NAME(form) = {                                                 \
        .vector = sizeof(vec),                                                                     \
        .lanes = LANES,                                                                            \
        .nr = NR,                                                                                  \
        .mr = FORM##_MR,                                                                           \
        .kc = FORM##_KC,                                                                           \
        .rows_per_lane = DIGITS,                                                                   \
        .pairs = (paired),                                                                         \
        .has_short_sums = HAS_SHORT_SUMS,                                                          \
        .name = NAME suffix,                                                                       \
        .pack = pack,                                                                              \
        .write_sums = write_##form##_sums,                                                         \
        .add_from_accumulators = add_from_accumulators,                                            \
        .correct = correct_##form,                                                                 \
        .multiply = multiply_##form,                                                               \
        .store = store,                                                                            \
    };

INTEGER_KERNEL(plain, PLAIN, false, "")
