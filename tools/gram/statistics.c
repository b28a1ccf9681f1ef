/* Scales a centred product, in a way that keeps it exactly symmetric. */
#include "tools/gram/statistics.h"

#include "tools/command.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

void scale_to_covariance(struct matrix *c, int64_t observations)
{
    for (int64_t i = 0; i < c->rows * c->cols * matrix_parts(c); i++)
        matrix_set(c, i, matrix_get(c, i) / (double)(observations - 1));
}

static void find_scales(const struct matrix *c, long double *scales, const char *path)
{
    int64_t count = 0, first = 0;
    for (int64_t i = 0; i < c->cols; i++) {
        const double square = matrix_at(c, i, i);
        scales[i] = square > 0 ? 1 / sqrtl(square) : NAN;
        if (square <= 0 && count++ == 0)
            first = i;
    }
    if (count > 0)
        complain("%s: variable %" PRId64 "%s%s%s%s does not vary, so its correlations are nan",
                 path, first + 1, c->names ? " (" : "", c->names ? c->names[first] : "",
                 c->names ? ")" : "", count > 1 ? ", among others," : "");
}

bool scale_to_correlation(struct matrix *c, const char *path)
{
    /* In long double, so that columns in proportion give exactly 1 or -1. */
    long double *scales = calloc((size_t)c->cols, sizeof *scales);
    if (!scales) {
        complain("%s: memory ran out", path);
        return false;
    }
    find_scales(c, scales, path);
    for (int64_t row = 0, i = 0; row < c->rows; row++)
        for (int64_t col = 0; col < c->cols; col++)
            for (int64_t part = 0; part < matrix_parts(c); part++, i++) {
                const double r = (double)(matrix_get(c, i) * (scales[row] * scales[col]));
                const bool is_one = r > 1 || (row == col && r > 0);
                matrix_set(c, i, is_one ? 1 : r < -1 ? -1 : r);
            }
    free(scales);
    return true;
}
