// A C++ user's program: the Hermitian Gram matrix of one column.
#include <starata.h>

#include <complex>
#include <iostream>
#include <vector>

int main()
{
    const std::vector<std::complex<double>> a = {{1, 2}, {3, -4}};
    std::complex<double> c;
    if (starata_zherk(nullptr, STARATA_COL_MAJOR, STARATA_LOWER, STARATA_CONJ_TRANS, 1, 2, 1,
                      a.data(), 2, 0, &c, 1) != STARATA_OK) {
        std::cerr << starata_last_error() << '\n';
        return 1;
    }
    std::cout << c << '\n';
}
