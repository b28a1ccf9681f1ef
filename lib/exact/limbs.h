/* AᵀA modulo a number, or in full for entries beyond a byte, from products that are exact. */
#ifndef STARATA_LIB_EXACT_LIMBS_H
#define STARATA_LIB_EXACT_LIMBS_H

#include "codelets/kernels/matrix/view.h"
#include "runtime/base/settings.h"

struct wide_product {
    const char *name;
    struct view a, c;   /* c is by columns, and can hold the result */
    int64_t modulus;    /* or 0 */
    int64_t size;       /* no entry is larger, once it is reduced */
    bool are_bytes;     /* that bytes_find() has found */
    struct range range; /* of those */
};

/* Writes the lower triangle, once all else has succeeded. */
enum status limbs_multiply(const struct wide_product *p, const struct settings *settings);

#endif
