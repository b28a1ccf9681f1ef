/* Strided matrices of any precision, with sentinels around them and a guard page behind. */
#ifndef STARATA_TESTS_LIB_MATRIX_H
#define STARATA_TESTS_LIB_MATRIX_H

#include <complex.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum precision { DOUBLE, SINGLE, PRECISIONS };

struct format {
    size_t bytes;
    double roundoff;
    double least, largest; /* of the positive finite numbers */
    int max_exponent;      /* 2 to this power is the first to overflow */
};

extern const struct format formats[PRECISIONS];

struct matrix {
    enum precision precision;
    bool is_complex;
    int64_t rows, cols;
    bool row_major;
    int64_t pad;   /* elements between one stored line and the next */
    int64_t slack; /* elements between the last entry and the guard page */
    double complex sentinel;

    /* Set by matrix_map. */
    void *data;
    int64_t ld;
    char *mapping;
    size_t usable_bytes;
};

/* Gives memory to a matrix whose first members are set. Only pages near its entries are touched. */
void matrix_map(struct matrix *matrix);
void matrix_unmap(const struct matrix *matrix);

/* Gives the matrix mprotect's PROT_* flags. */
void matrix_protect(const struct matrix *matrix, int protection);

size_t matrix_element_size(const struct matrix *matrix);
void *matrix_at(const struct matrix *matrix, int64_t row, int64_t col);
double complex matrix_entry(const struct matrix *matrix, int64_t row, int64_t col);
/* The entry's real part. */
double matrix_get(const struct matrix *matrix, int64_t row, int64_t col);
/* A real matrix takes the real part. */
void matrix_set(const struct matrix *matrix, int64_t row, int64_t col, double complex value);
void matrix_fill(const struct matrix *matrix, double complex value);
void matrix_scale_column(const struct matrix *matrix, int64_t col, double factor);

/* The real parts, column after column, then the imaginary ones, for the caller to free. */
double *matrix_copy(const struct matrix *matrix);

/* Whether the padding still holds the sentinel, which must not be NaN. */
bool matrix_padding_is_intact(const struct matrix *matrix);

#endif
