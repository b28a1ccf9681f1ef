/* Builds an instruction set's plain and paired kernels from its vector operations. */

/* Here a vector is one register. */
typedef vec reg;
#define reg_fma vec_fma
#define reg_stream vec_stream

#include "codelets/kernels/simd_add.inc"
#include "codelets/kernels/simd_multiply.inc"
#include "codelets/kernels/simd_pack.inc"
#include "codelets/kernels/simd_store.inc"

/* These two build on simd_multiply.inc. */
#include "codelets/kernels/simd_direct.inc"
#include "codelets/kernels/simd_dot.inc"

/* Past the caches, AMD's cores write half as fast again as through them. Intel's are slower so. */
static bool streams(void)
{
    return __builtin_cpu_is("amd");
}

static SIMD void add_plain(const struct add_job *job)
{
    if (streams())
        add_rows(*job, sizeof(vec), false, true);
    else
        add_rows(*job, sizeof(vec), false, false);
}

static SIMD void add_paired(const struct add_job *job)
{
    if (streams())
        add_rows(*job, sizeof(vec), true, true);
    else
        add_rows(*job, sizeof(vec), true, false);
}

const struct micro_kernel SIMD_NAME(plain) = {
    .vector = sizeof(vec),
    .nr = NR,
    .mr = PLAIN_MR,
    .kc = PLAIN_KC,
    .pack = pack,
    .add_to_packed = add_plain,
    .add_from_accumulators = add_from_accumulators,
    .multiply = multiply_plain,
    .store = store,
    .multiply_direct = multiply_direct,
    .multiply_by_dots = multiply_by_dots,
};

const struct micro_kernel SIMD_NAME(paired) = {
    .vector = sizeof(vec),
    .nr = NR,
    .mr = PAIRED_MR,
    .kc = PAIRED_KC,
    .pack = pack,
    .add_to_packed = add_paired,
    .add_from_accumulators = add_from_accumulators,
    .correct = correct_pairs,
    .multiply = multiply_paired,
    .store = store,
};
