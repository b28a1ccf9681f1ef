/* Strassen's table for C += AᵀB. More levels are its Kronecker powers. */
#include "codelets/kernels/strassen.h"

enum { PRODUCTS = 7, QUADRANTS = 4 };

/*
 * The coefficients of the quadrants 11, 12, 21 and 22. Winograd's variant saves additions only by
 * storing sums, and has a larger error.
 */
static const int table[PRODUCTS][ROLES][QUADRANTS] = {
    {{1, 0, 0, 1}, {1, 0, 0, 1}, {1, 0, 0, 1}},  /* (A11 + A22)ᵀ(B11 + B22) to C11, C22 */
    {{0, 1, 0, 1}, {1, 0, 0, 0}, {0, 0, 1, -1}}, /* (A12 + A22)ᵀ B11        to C21, −C22 */
    {{1, 0, 1, 0}, {0, 0, 0, 1}, {-1, 1, 0, 0}}, /* (A11 + A21)ᵀ B22        to −C11, C12 */
    {{1, 0, 0, 0}, {0, 1, 0, -1}, {0, 1, 0, 1}}, /* A11ᵀ (B12 − B22)        to C12, C22 */
    {{0, 0, 0, 1}, {-1, 0, 1, 0}, {1, 0, 1, 0}}, /* A22ᵀ (B21 − B11)        to C11, C21 */
    {{-1, 1, 0, 0}, {1, 1, 0, 0}, {0, 0, 0, 1}}, /* (A12 − A11)ᵀ(B11 + B12) to C22 */
    {{0, 0, 1, -1}, {0, 0, 1, 1}, {1, 0, 0, 0}}, /* (A21 − A22)ᵀ(B21 + B22) to C11 */
};

int64_t strassen_products(int levels)
{
    return levels ? PRODUCTS * strassen_products(levels - 1) : 1;
}

/* Whether none of the products from `first` to `end` − 1 has the quadrant. */
static bool none_has(int first, int end, enum role role, int quadrant)
{
    for (int product = first; product < end; product++)
        if (table[product][role][quadrant])
            return false;
    return true;
}

struct strassen_sum strassen_sum(int levels, int64_t product, enum role role)
{
    if (levels == 0)
        return (struct strassen_sum){1, {{0, 0, 1, true, true}}};

    const struct strassen_sum outer = strassen_sum(levels - 1, product / PRODUCTS, role);
    const int own = (int)(product % PRODUCTS);
    struct strassen_sum sum = {0};
    for (const struct strassen_term *t = outer.term; t < outer.term + outer.count; t++)
        for (int q = 0; q < QUADRANTS; q++)
            if (table[own][role][q])
                sum.term[sum.count++] = (struct strassen_term){
                    .row = (uint8_t)(2 * t->row + q / 2),
                    .col = (uint8_t)(2 * t->col + q % 2),
                    .sign = (int16_t)(t->sign * table[own][role][q]),
                    .first = t->first && none_has(0, own, role, q),
                    .last = t->last && none_has(own + 1, PRODUCTS, role, q),
                };
    return sum;
}
