/* Strassen's table for C += AᵀB. More levels are its Kronecker powers. */
#include "runtime/plan/strassen.h"

enum { PRODUCTS = 7, ROUNDS = 4, QUADRANTS = 4 };

/*
 * The coefficients of the quadrants 11, 12, 21 and 22. Winograd's variant saves additions only by
 * storing sums, and has a larger error. In this order, the products after the first are pairs that
 * write different quadrants, so the seven take four rounds.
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

int64_t strassen_rounds(int levels)
{
    return levels ? ROUNDS * strassen_rounds(levels - 1) : 1;
}

static bool is_first_with(int product, enum role role, int quadrant)
{
    while (product-- > 0)
        if (table[product][role][quadrant])
            return false;
    return true;
}

int strassen_terms(int levels, int64_t product, enum role role, struct strassen_term *terms)
{
    if (levels == 0) {
        terms[0] = (struct strassen_term){0, 0, 1, true};
        return 1;
    }
    const int inner = (int)(product % PRODUCTS);
    const int *signs = table[inner][role];
    int width = 0;
    for (int q = 0; q < QUADRANTS; q++)
        width += signs[q] != 0;

    /* Each outer term turns into `width` terms. Going backwards lets them share the array. */
    const int count = width * strassen_terms(levels - 1, product / PRODUCTS, role, terms);
    for (int t = count; t > 0;) {
        const struct strassen_term outer = terms[(t - 1) / width];
        for (int q = QUADRANTS - 1; q >= 0; q--)
            if (signs[q])
                terms[--t] = (struct strassen_term){2 * outer.row + q / 2, 2 * outer.col + q % 2,
                                                    outer.sign * signs[q],
                                                    outer.first && is_first_with(inner, role, q)};
    }
    return count;
}
