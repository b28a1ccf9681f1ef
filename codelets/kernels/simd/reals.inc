/* What the shared loops leave to the type, for floats and doubles. integers.inc has the others. */

enum { IS_INTEGER = false };

static SIMD_INLINE vec vec_widened(vec sums)
{
    return sums;
}

static SIMD_INLINE vec vec_dot(vec x, vec y, vec sum)
{
    return vec_fma(x, y, sum);
}

static SIMD_INLINE vec vec_biased(vec x, struct bias bias)
{
    (void)bias;
    return x;
}

static SIMD_INLINE vec add_bias_terms(vec x, struct bias bias, vec sum)
{
    (void)x, (void)bias;
    return sum;
}
