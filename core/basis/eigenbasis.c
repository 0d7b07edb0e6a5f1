#include "basis/eigenbasis.h"

#include "basis/reflectors.h"
#include "basis/tridiagonal.h"
#include "matrix/dense.h"

/* The tridiagonal matrix is real, and its vectors were packed at the start of the array. */
static void widen(bj_matrix vectors)
{
    const double *real = (const double *)vectors.data;
    for (size_t k = vectors.rows * vectors.columns; BJ_PARTS > 1 && k-- > 0;)
        vectors.data[k] = real[k];
}

bj_status bj_eigenbasis(bj_matrix a, bj_wide *values, bj_matrix vectors, bj_team *team)
{
    size_t n = a.rows;
    assert(vectors.stride == n);
    BJ_OWNED(bj_matrix) reduced = {0};
    BJ_SCOPED bj_scalar *tau = bj_allocate(n, sizeof *tau);
    BJ_SCOPED double *diagonals = bj_allocate(2 * n, sizeof *diagonals);
    BJ_NEED(tau && diagonals);
    BJ_TRY(bj_matrix_make(n, n, &reduced));
    bj_tridiagonal t = {n, diagonals, diagonals + n};
    bj_wide scale = bj_copy_scaled(a, 1, reduced, team);
    BJ_TRY(bj_tridiagonalize(reduced, tau, &t, team));
    BJ_TRY(bj_divide_and_conquer(&t, (double *)vectors.data, team));
    widen(vectors);
    for (size_t k = 0; k < n; k++)
        values[k] = t.diagonal[k] / scale;
    bj_reflectors q = {bj_window(reduced, 1, 0, n - 1, n - 1), tau};
    return bj_reflect(&q, BJ_AS_IS, bj_rows(vectors, 1, n - 1), team);
}

size_t bj_eigenbasis_memory(size_t n, const bj_team *team)
{
    size_t scratch = bj_max(bj_tridiagonalization_memory(n), bj_conquest_memory(n, team));
    return bj_matrix_memory(n, n) + bj_max(scratch, bj_reflection_memory(n, n));
}
