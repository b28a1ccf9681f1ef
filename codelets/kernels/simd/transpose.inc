/* vec_transpose, for an instruction set whose vec_zip is its quickest way. */

/* Interleaving the first half of the rows with the second, log₂ LANES times, transposes. */
static SIMD_INLINE void vec_transpose(vec square[LANES])
{
    UNROLLED
    for (int round = 0; round < __builtin_ctz(LANES); round++) {
        struct pair zipped[LANES / 2];
        UNROLLED
        for (int i = 0; i < LANES / 2; i++)
            zipped[i] = vec_zip((struct pair){square[i], square[i + LANES / 2]});
        UNROLLED
        for (int i = 0; i < LANES; i++)
            square[i] = i % 2 ? zipped[i / 2].y : zipped[i / 2].x;
    }
}
