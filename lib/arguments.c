/* The BLAS's rules for arguments, as messages that say what would be right. */
#include "lib/arguments.h"

#include "runtime/base/status.h"

#include <inttypes.h>

#define SAME(name) ((int)STARATA_##name == PRECISION_##name)
_Static_assert(SAME(DOUBLE) && SAME(COMPLEX_DOUBLE) && SAME(INT8) && SAME(UINT16) && SAME(INT32) &&
                   SAME(UINT64) && SAME(BOOL),
               "the types differ from the precisions");

bool check_type(const char *name, starata_type type)
{
    return check_range(name, (int)type, STARATA_FLOAT, STARATA_BOOL);
}

bool check_layout(starata_layout layout)
{
    return layout == STARATA_ROW_MAJOR || layout == STARATA_COL_MAJOR ||
           FAIL(false, "layout is %d; it must be STARATA_ROW_MAJOR or STARATA_COL_MAJOR", layout);
}

bool check_size(const char *name, int64_t size)
{
    return size >= 0 || FAIL(false, "%s is %" PRId64 "; it must be at least 0", name, size);
}

bool check_range(const char *name, int64_t value, int64_t least, int64_t most)
{
    return (value >= least && value <= most) ||
           FAIL(false, "%s is %" PRId64 "; it must be from %" PRId64 " to %" PRId64, name, value,
                least, most);
}

bool check_output(const char *name, const void *pointer)
{
    return pointer || FAIL(false, "%s is NULL; it must point to where the result goes", name);
}

bool check_array(const struct array *array, const struct view *view, bool by_columns, bool used)
{
    const int64_t length = by_columns ? view->rows : view->cols;
    const int64_t lines = by_columns ? view->cols : view->rows;
    if (array->ld < max64(length, 1))
        return FAIL(false, "%s is %" PRId64 "; it must be at least %" PRId64, array->ld_name,
                    array->ld, max64(length, 1));
    if (!used)
        return true;
    if (!array->data)
        return FAIL(false, "%s is NULL; it must point to a matrix", array->name);

    int64_t extent = 0;
    if (__builtin_mul_overflow(lines - 1, array->ld, &extent) ||
        __builtin_add_overflow(extent, length, &extent) ||
        __builtin_mul_overflow(extent, element_size(view->precision), &extent))
        return FAIL(false, "%s is %" PRId64 "; %" PRId64 " such lines of %s fit in no memory",
                    array->ld_name, array->ld, lines, array->name);
    return true;
}
