/* Real matrices in multiple precision, and the textbook algorithms that the reference needs. */
#ifndef TESTS_CORE_MP_MATRIX_H
#define TESTS_CORE_MP_MATRIX_H

#include <mpfr.h>
#include <stdbool.h>
#include <stddef.h>

#define NEAREST MPFR_RNDN

typedef struct {
    size_t rows, columns;
    mpfr_prec_t bits;
    mpfr_ptr entries;
    mpfr_ptr t, c, s, x; /* Scratch. */
} mp_matrix;

static inline mpfr_ptr mp_at(const mp_matrix *m, size_t r, size_t c)
{
    return m->entries + r * m->columns + c;
}

mp_matrix mp_zeros(size_t rows, size_t columns, mpfr_prec_t bits);
mp_matrix mp_identity(size_t n, mpfr_prec_t bits);
mp_matrix mp_transposed(const mp_matrix *m);
void mp_free(mp_matrix *m);

/* L'R. */
mp_matrix mp_inner_products(const mp_matrix *left, const mp_matrix *right);

/* No entry reaches 2 to this power. */
mpfr_exp_t mp_top(const mp_matrix *m);

/* Lists the columns of a row by ascending value. */
void mp_sort(const mp_matrix *values, size_t *columns);

/* Exactly, by elimination in whole numbers. */
size_t mp_rank(const mp_matrix *m);

/* Brings C to I by congruences, which go to N and to the columns of X too. False unless C is
 * positive definite. */
bool mp_reduce(mp_matrix *c, mp_matrix *n, mp_matrix *x);

/* Scalar Jacobi, until no entry above the diagonal reaches 2^floor. X's columns are rotated too. */
void mp_diagonalize(mp_matrix *m, mpfr_exp_t floor, mp_matrix *x);

#endif
