/* The smallest use: cc gram.c $(pkg-config --cflags --libs starata) */
#include <starata.h>

#include <stdio.h>

int main(void)
{
    const double a[3][2] = {{1, 2}, {3, 4}, {5, 6}};
    double c[2][2] = {{0}};

    if (starata_dsyrk(NULL, STARATA_ROW_MAJOR, STARATA_LOWER, STARATA_TRANS, 2, 3, 1.0, a[0], 2,
                      0.0, c[0], 2) != STARATA_OK) {
        fprintf(stderr, "%s\n", starata_last_error());
        return 1;
    }
    printf("%g\n%g %g\n", c[0][0], c[1][0], c[1][1]);
    return 0;
}
