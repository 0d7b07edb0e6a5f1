#include "basis/eigenbasis.h"

#include <stdlib.h>
#include <string.h>

#include "basis/reflectors.h"
#include "basis/tridiagonal.h"
#include "factor/cholesky.h"

/* Rows whose sizes are within this factor stay in their order. */
static const double slight_grading = 0x1p8;

typedef struct {
    double size;
    uint32_t index;
} row;

static int larger_first(const void *first, const void *second)
{
    const row *a = first, *b = second;
    if (a->size != b->size)
        return a->size > b->size ? -1 : 1;
    return a->index < b->index ? -1 : 1;
}

/* Only the lower triangle is read, so each thread keeps the sizes that it has seen in each row. */
static void measure_rows(bj_matrix a, double *seen, row *rows, const bj_team *team)
{
    size_t n = a.rows;
#pragma omp parallel for num_threads(team->threads) schedule(static, 16)
    for (size_t c = 0; c < n; c++) {
        const bj_scalar *column = bj_column(a, c);
        double *sizes = seen + bj_thread_index() * n, largest = 0;
#pragma omp simd reduction(max : largest)
        for (size_t r = c; r < n; r++) {
            largest = bj_larger(bj_size(column[r]), largest);
            sizes[r] = bj_larger(bj_size(column[r]), sizes[r]);
        }
        sizes[c] = bj_larger(largest, sizes[c]);
    }
    for (uint32_t r = 0; r < n; r++) {
        rows[r] = (row){0, r};
        for (size_t thread = 0; thread < (size_t)team->threads; thread++)
            rows[r].size = bj_larger(seen[thread * n + r], rows[r].size);
    }
}

/* With the large rows first, the reflectors of a graded matrix are graded too, and do not mix
 * rounding errors of those rows into the small ones. */
static bj_status choose_order(bj_matrix a, uint32_t *order, bool *sorted, double *largest,
                              const bj_team *team)
{
    size_t n = a.rows;
    BJ_SCOPED double *seen = bj_allocate_zeros((size_t)team->threads * n, sizeof *seen);
    BJ_SCOPED row *rows = bj_allocate(n, sizeof *rows);
    BJ_NEED(seen && rows);
    measure_rows(a, seen, rows, team);
    qsort(rows, n, sizeof *rows, larger_first);
    *largest = rows[0].size;
    *sorted = rows[0].size > slight_grading * rows[n - 1].size;
    for (uint32_t k = 0; k < n; k++)
        order[k] = *sorted ? rows[k].index : k;
    return BJ_OK;
}

/* The scale is applied as its root twice, since it may lie outside the range of a double. */
static void copy_in_order(bj_matrix a, const uint32_t *order, bj_wide scale, bj_matrix copy,
                          const bj_team *team)
{
    double root = (double)sqrtl(scale);
#pragma omp parallel for num_threads(team->threads) schedule(static, 16)
    for (size_t c = 0; c < a.columns; c++) {
        bj_scalar *column = memset(bj_column(copy, c), 0, c * sizeof *column);
        for (size_t r = c, j = order[c]; r < a.rows; r++) {
            size_t i = order[r];
            column[r] = (i >= j ? *bj_at(a, i, j) : bj_conj(*bj_at(a, j, i))) * root * root;
        }
    }
}

/* The tridiagonal matrix is real, and its vectors were packed at the start of the array. */
static void widen(bj_matrix vectors)
{
    const double *real = (const double *)vectors.data;
    for (size_t k = vectors.rows * vectors.columns; k-- > 0;)
        vectors.data[k] = real[k];
}

/* By Cholesky's factor of their Gram matrix, which is near I. */
static bj_status orthonormalize(bj_matrix x, bj_team *team)
{
    BJ_OWNED(bj_factor) factor = {0};
    BJ_TRY(bj_factor_make(x.columns, &factor));
    BJ_TRY(bj_multiply_lower(x, x, factor.g, team));
    bj_factor_reset(&factor, 1);
    bj_status status = bj_cholesky(&factor, false, team);
    if (status)
        return status == BJ_NOT_POSITIVE_DEFINITE ? BJ_OK : status;
    return bj_divide(BJ_RIGHT, factor.g, BJ_ADJOINT, x, team);
}

bj_status bj_eigenbasis(bj_matrix a, bj_wide *values, bj_matrix vectors, bj_team *team)
{
    return bj_eigenbasis_for(NULL, a, &(bj_end){0}, values, vectors, team);
}

bj_status bj_eigenbasis_for(const bj_wish *wish, bj_matrix a, bj_end *end, bj_wide *values,
                            bj_matrix vectors, bj_team *team)
{
    size_t n = a.rows;
    assert(vectors.stride == n);
    BJ_OWNED(bj_matrix) reduced = {0};
    BJ_SCOPED bj_scalar *tau = bj_allocate(n, sizeof *tau);
    BJ_SCOPED double *diagonals = bj_allocate(2 * n, sizeof *diagonals);
    BJ_SCOPED uint32_t *order = bj_allocate(n, sizeof *order);
    BJ_NEED(tau && diagonals && order);
    BJ_TRY(bj_matrix_make(n, n, &reduced));
    bool sorted = false;
    double largest = 0;
    BJ_TRY(choose_order(a, order, &sorted, &largest, team));
    bj_wide scale = bj_scale_to(largest, 1);
    copy_in_order(a, order, scale, reduced, team);

    bj_tridiagonal t = {n, diagonals, diagonals + n};
    BJ_TRY(bj_tridiagonalize(reduced, tau, &t, team));
    if (wish)
        BJ_TRY(bj_solve_end(&t, scale, wish, end, values, (double *)vectors.data));
    if (!end->count)
        BJ_TRY(bj_divide_and_conquer(&t, (double *)vectors.data, team));
    for (size_t k = 0; !end->count && k < n; k++)
        values[k] = t.diagonal[k] / scale;
    vectors.columns = end->count ? end->count : n;
    if (BJ_PARTS > 1)
        widen(vectors);
    if (end->count)
        BJ_TRY(orthonormalize(vectors, team));
    bj_reflectors q = {bj_window(reduced, 1, 0, n - 1, n - 1), tau};
    BJ_TRY(bj_reflect(&q, BJ_AS_IS, bj_rows(vectors, 1, n - 1), team));
    return sorted ? bj_scatter_rows(order, vectors, team) : BJ_OK;
}

size_t bj_eigenbasis_memory(size_t n, const bj_team *team)
{
    size_t scratch = bj_max(bj_tridiagonalization_memory(n), bj_conquest_memory(n, team));
    size_t columns = bj_matrix_memory(n, (size_t)team->threads);
    return bj_matrix_memory(n, n) + bj_max(bj_max(scratch, columns), bj_reflection_memory(n, n));
}
