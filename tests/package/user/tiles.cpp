// A C++ user's StarPU application: AᵀA on tile matrices.
#include <starata_starpu.h>

#include <iostream>

int main()
{
    double a[] = {1, 2, 3, 4, 5, 6};
    double c[4] = {};
    starata_matrix *a_tiles = nullptr;
    starata_matrix *c_tiles = nullptr;
    if (starpu_init(nullptr) != 0)
        return 1;
    if (starata_matrix_from_array(nullptr, STARATA_DOUBLE, STARATA_ROW_MAJOR, 3, 2, 2, 1, a, 2,
                                  &a_tiles) != STARATA_OK ||
        starata_matrix_from_array(nullptr, STARATA_DOUBLE, STARATA_ROW_MAJOR, 2, 2, 1, 1, c, 2,
                                  &c_tiles) != STARATA_OK ||
        starata_dsyrk_submit(nullptr, STARATA_LOWER, STARATA_TRANS, 1, a_tiles, 0, c_tiles,
                             nullptr) != STARATA_OK) {
        std::cerr << starata_last_error() << '\n';
        return 1;
    }
    starata_matrix_destroy(c_tiles);
    starata_matrix_destroy(a_tiles);
    starpu_shutdown();
    std::cout << c[0] << ' ' << c[2] << ' ' << c[3] << '\n';
}
