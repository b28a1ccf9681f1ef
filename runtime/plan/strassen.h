/* Strassen's products, to any number of levels, as lists of signed blocks. */
#ifndef STARATA_PLAN_STRASSEN_H
#define STARATA_PLAN_STRASSEN_H

#include "runtime/plan/block.h"

/* A block among the 2^levels × 2^levels of a matrix. The rows of A and of B both run along k. */
struct strassen_term {
    int row, col, sign;
    bool first; /* no earlier product has this block */
};

/* 7^levels */
int64_t strassen_products(int levels);

/* The longest chain of a step's products, where each waits for the earlier ones on its parts of C.
 */
int64_t strassen_rounds(int levels);

/* Lists what one product adds up (A, B) or is added to (C). Returns the count, at most 2^levels. */
int strassen_terms(int levels, int64_t product, enum role role, struct strassen_term *terms);

#endif
