/* Checks on callers' arguments. Each returns false after setting a message that names the fault. */
#ifndef STARATA_LIB_ARGUMENTS_H
#define STARATA_LIB_ARGUMENTS_H

#include "codelets/kernels/matrix/view.h"
#include "lib/starata.h"

/* A matrix as the BLAS passes it, with its names. */
struct array {
    const char *name, *ld_name;
    const void *data;
    int64_t ld;
};

bool check_type(const char *name, starata_type type);
bool check_layout(starata_layout layout);
bool check_size(const char *name, int64_t size);
bool check_range(const char *name, int64_t value, int64_t least, int64_t most);
bool check_output(const char *name, const void *pointer);

/* Checks the array behind a view. If it is not `used`, it may be NULL. */
bool check_array(const struct array *array, const struct view *view, bool by_columns, bool used);

#endif
