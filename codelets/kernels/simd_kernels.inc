/* Builds an instruction set's plain and paired kernels from its vector operations. */
#include "codelets/kernels/simd_multiply.inc"
#include "codelets/kernels/simd_pack.inc"
#include "codelets/kernels/simd_store.inc"

void SIMD_NAME(plain)(const struct product *product, const struct workspace *workspace)
{
    static const struct micro_kernel micro = {
        LANES, PANEL_COLS, PLAIN_STRIPS,   PLAIN_UNROLL, PLAIN_DEPTH,
        pack,  NULL,       multiply_plain, store,
    };
    TYPED(fused_multiply)(&micro, product, workspace);
}

void SIMD_NAME(paired)(const struct product *product, const struct workspace *workspace)
{
    static const struct micro_kernel micro = {
        LANES, PANEL_COLS,    PAIRED_STRIPS,   PAIRED_UNROLL, PAIRED_DEPTH,
        pack,  correct_pairs, multiply_paired, store,
    };
    TYPED(fused_multiply)(&micro, product, workspace);
}
