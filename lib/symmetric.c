/* With β = 0 the triangle is computed in C. Otherwise both of C's are needed, and they may differ.
 */
#include "lib/symmetric.h"

#include "lib/exact/bytes.h"
#include "lib/statistics/mirror.h"
#include "runtime/control/workspace.h"
#include "runtime/driver/driver.h"

enum status symmetric_run(const struct problem *gemm, const struct settings *settings)
{
    const struct view c = gemm->array[ROLE_C];
    struct problem p = *gemm;
    p.triangle = p.b_is_a = p.is_of_gemm = true;
    p.factors.hermitian = p.factors.conjugate_a != p.factors.conjugate_b;
    p.factors.beta = 0;
    struct workspace apart = {0};
    if (gemm->factors.beta != 0) {
        /* Columns a power of two apart would evict each other. */
        const int64_t ld = round_up(c.rows, 32) + 16;
        if (!workspace_take(&apart, FOR_MESSAGES,
                            (size_t)(ld * c.cols * element_size(c.precision))))
            return driver_run(gemm, settings, NULL);
        p.array[ROLE_C] =
            view_of(apart.data, c.precision, c.rows, c.cols, ld, view_is_column_major(c));
    }
    const enum status status = bytes_or_floats(&p, settings);
    if (status == OK && apart.data)
        mirror_add(settings, p.array[ROLE_C], p.factors.hermitian, gemm->factors.beta, c);
    else if (status == OK)
        mirror_lower(settings, c, p.factors.hermitian ? CONJUGATED_UPPER : CONJUGATED_NONE);
    driver_give_back(&apart);
    return status;
}
