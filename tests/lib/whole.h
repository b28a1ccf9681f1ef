/* Arrays of whole numbers in any real type, with a plain copy of their entries. */
#ifndef STARATA_TESTS_LIB_WHOLE_H
#define STARATA_TESTS_LIB_WHOLE_H

#include <starata.h>

#include <stdbool.h>

struct whole {
    starata_type type;
    starata_layout layout;
    int64_t rows, cols, ld;
    void *data;
    int64_t *entries; /* column after column */
};

int64_t whole_size(starata_type type);
int64_t whole_get(starata_type type, const void *data, int64_t index);
void whole_set(starata_type type, void *data, int64_t index, int64_t x);

/* Half of the entries are at the ends of the range. Its lines have a few more, of all ones. */
struct whole whole_draw(starata_type type, starata_layout layout, int64_t rows, int64_t cols,
                        int64_t least, int64_t most, uint64_t *seed);
void whole_free(struct whole a);

/* An entry of AᵀA by a plain loop: its residue, unless the modulus is 0. */
int64_t whole_dot(const struct whole *a, int64_t i, int64_t j, int64_t modulus);

/* The entries of a full result with no padding that differ from those. */
int64_t whole_differences(const struct whole *a, int64_t modulus, starata_type type, const void *c);

#endif
