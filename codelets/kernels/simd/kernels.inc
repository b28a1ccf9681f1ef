/* Builds an instruction set's plain and paired kernels from its vector operations. */

/* A row of a micro-panel is one vector. */
enum { ROW_VECS = 1, ROW_LANES = LANES, ROW_BYTES = sizeof(vec) };

/* x·y + sum in sum's own register. Left to itself, GCC rotates the micro-tile and spills it. */
static SIMD_INLINE vec vec_accumulate(vec x, vec y, vec sum)
{
    __asm__ volatile(FMA " %2, %1, %0" : "+v"(sum) : "v"(x), "v"(y));
    return sum;
}

#include "codelets/kernels/simd/reals.inc"

#include "codelets/kernels/simd/add.inc"
#include "codelets/kernels/simd/multiply.inc"
#include "codelets/kernels/simd/pack.inc"
#include "codelets/kernels/simd/store.inc"
#include "codelets/kernels/simd/sum.inc"

/* These two build on multiply.inc. */
#include "codelets/kernels/simd/direct.inc"
#include "codelets/kernels/simd/dot.inc"

MICRO_FUNCTIONS(plain, PLAIN_MR, false)
MICRO_FUNCTIONS(paired, PAIRED_MR, true)

const struct micro_kernel SIMD_NAME(plain) = {
    .vector = sizeof(vec),
    .lanes = LANES,
    .nr = NR,
    .mr = PLAIN_MR,
    .kc = PLAIN_KC,
    .rows_per_lane = 1,
    .pack = pack,
    .write_sums = write_plain_sums,
    .add_from_accumulators = add_from_accumulators,
    .multiply = multiply_plain,
    .store = store,
    .multiply_direct = multiply_direct,
    .multiply_by_dots = multiply_by_dots,
};

const struct micro_kernel SIMD_NAME(paired) = {
    .vector = sizeof(vec),
    .lanes = LANES,
    .nr = NR,
    .mr = PAIRED_MR,
    .kc = PAIRED_KC,
    .rows_per_lane = 1,
    .pairs = true,
    .pack = pack,
    .write_sums = write_paired_sums,
    .add_from_accumulators = add_from_accumulators,
    .correct = correct_paired,
    .multiply = multiply_paired,
    .store = store,
};
