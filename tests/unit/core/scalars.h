/* Matrices of bj_scalar, for the tests that are compiled once for each scalar. */
#ifndef TESTS_CORE_SCALARS_H
#define TESTS_CORE_SCALARS_H

#include <omp.h>

#include "checks.h"
#include "kernel/kernels.h"
#include "matrix/dense.h"

static inline bj_matrix zeros(size_t rows, size_t columns)
{
    bj_scalar *data = bj_allocate_zeros(rows * columns, sizeof *data);
    if (!data)
        abort();
    return bj_packed(data, rows, columns);
}

static inline bj_matrix copy_of(bj_matrix a)
{
    bj_matrix copy = zeros(a.rows, a.columns);
    bj_copy(a, copy);
    return copy;
}

static inline bj_matrix noise(bj_random *random, size_t rows, size_t columns)
{
    bj_matrix a = zeros(rows, columns);
    for (size_t k = 0; k < rows * columns; k++) {
        double real = draw_uniform(random, -1, 1);
        a.data[k] = bj_scalar_of(real, draw_uniform(random, -1, 1));
    }
    return a;
}

/* D (N + shift I) D for Hermitian noise N of norm below 2, where D^2 spreads over `decades`. */
static inline bj_matrix hermitian(bj_random *random, size_t n, double shift, double decades)
{
    BJ_OWNED(bj_matrix) d = zeros(n, 1);
    bj_matrix a = noise(random, n, n);
    for (size_t k = 0; k < n; k++)
        d.data[k] = pow(10, draw_uniform(random, -decades / 2, 0));
    for (size_t c = 0; c < n; c++)
        for (size_t r = c; r < n; r++) {
            bj_scalar entry = *bj_at(a, r, c) / sqrt((double)n);
            entry = (r == c ? bj_real(entry) + shift : entry) * bj_real(d.data[r] * d.data[c]);
            *bj_at(a, r, c) = entry;
            *bj_at(a, c, r) = bj_conj(entry);
        }
    return a;
}

static inline bj_matrix product_of(bj_matrix a, bj_op op_a, bj_matrix b, bj_op op_b)
{
    bj_matrix c =
        zeros(op_a == BJ_AS_IS ? a.rows : a.columns, op_b == BJ_AS_IS ? b.columns : b.rows);
    bj_gemm(1, a, op_a, b, op_b, 0, c);
    return c;
}

/* X'AX */
static inline bj_matrix congruent(bj_matrix a, bj_matrix x)
{
    BJ_OWNED(bj_matrix) image = product_of(a, BJ_AS_IS, x, BJ_AS_IS);
    return product_of(x, BJ_ADJOINT, image, BJ_AS_IS);
}

static inline void assert_close(bj_matrix got, bj_matrix wanted, double limit)
{
    for (size_t c = 0; c < got.columns; c++)
        for (size_t r = 0; r < got.rows; r++)
            assert_at_most(bj_abs(*bj_at(got, r, c) - *bj_at(wanted, r, c)), limit);
}

/* The same, relative to the diagonal of `sizes`. */
static inline void assert_relatively_close(bj_matrix got, bj_matrix wanted, bj_matrix sizes,
                                           double limit)
{
    for (size_t c = 0; c < got.columns; c++)
        for (size_t r = 0; r < got.rows; r++)
            assert_at_most(bj_abs(*bj_at(got, r, c) - *bj_at(wanted, r, c)),
                           limit * sqrt(bj_abs(*bj_at(sizes, r, r))) *
                               sqrt(bj_abs(*bj_at(sizes, c, c))));
}

static inline void assert_same_bits(bj_matrix a, bj_matrix b)
{
    assert_memory_equal(a.data, b.data, a.rows * a.columns * sizeof *a.data);
}

/* diag(I_positive, -I) */
static inline bj_matrix signature(size_t n, size_t positive)
{
    bj_matrix j = zeros(n, n);
    for (size_t k = 0; k < n; k++)
        *bj_at(j, k, k) = k < positive ? 1 : -1;
    return j;
}

static inline void assert_orthonormal(bj_matrix x, double limit)
{
    BJ_OWNED(bj_matrix) gram = product_of(x, BJ_ADJOINT, x, BJ_AS_IS);
    BJ_OWNED(bj_matrix) identity = signature(x.columns, x.columns);
    assert_close(gram, identity, limit);
}

/* Checks A X = X diag(values), for an A of norm about 1. */
static inline void assert_eigenpairs(bj_matrix a, const bj_wide *values, bj_matrix x, double limit)
{
    BJ_OWNED(bj_matrix) image = product_of(a, BJ_AS_IS, x, BJ_AS_IS);
    BJ_OWNED(bj_matrix) multiples = copy_of(x);
    for (size_t c = 0; c < x.columns; c++)
        bj_scale_vector(x.rows, bj_column(multiples, c), values[c]);
    assert_close(image, multiples, limit);
    assert_orthonormal(x, limit);
}

/* As in a solve, OpenBLAS is kept to the thread that calls it. */
static inline bj_team team_of(int threads)
{
    omp_set_num_threads(1);
    return (bj_team){threads, bj_kernels_for(BJ_WIDEST_AVAILABLE), .caller = pthread_self()};
}

#endif
