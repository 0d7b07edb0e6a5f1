/* Cuppen's method. LAPACK solves the leaves, deflates and finds each root of the secular equation;
 * here the roots and the products of a merge are shared out. */
#include <string.h>

#include "basis/tridiagonal.h"
#include "matrix/blas.h"
#include "matrix/real_lapack.h"

enum {
    LEAF = 256,
    STRIP = 128,
};

/* Gu and Eisenstat's weights, for which the computed roots are exact. They make the vectors
 * orthogonal. Column j of Q has the distances from the poles to root j. */
static void fit_weights(const bj_merge *m, size_t first, size_t end)
{
    double *z = m->z;
    for (size_t i = first; i < end; i++)
        z[i] = 1;
    for (size_t j = 0; j < m->kept; j++)
        for (size_t i = first; i < end; i++)
            z[i] *= *bj_at(m->q, i, j) / (m->poles[i] - m->poles[j] + (i == j));
    for (size_t i = first; i < end; i++)
        z[i] = copysign(sqrt(-z[i]), m->weights[i]);
}

static void form_vectors(const bj_merge *m, bj_matrix strip, double *scratch)
{
    size_t k = m->kept, lower = strip.rows - m->upper;
    bj_matrix small = bj_packed(scratch, k, strip.columns);
    for (size_t j = 0; j < strip.columns; j++) {
        /* For one or two roots dlaed4 returns the vector itself. */
        double *column = bj_column(strip, j);
        for (size_t i = 0; k > 2 && i < k; i++)
            column[i] = m->z[i] / column[i];
        double scale = 1 / bj_norm(k, column);
        for (size_t i = 0; i < k; i++)
            *bj_at(small, i, j) = scale * column[m->grouping[i] - 1];
    }
    size_t only_above = (size_t)m->group_sizes[0];
    size_t above = only_above + (size_t)m->group_sizes[1], below = k - only_above;
    bj_gemm(1, bj_packed(m->halves, m->upper, above), BJ_AS_IS, bj_rows(small, 0, above), BJ_AS_IS,
            0, bj_rows(strip, 0, m->upper));
    bj_gemm(1, bj_packed(m->halves + m->upper * above, lower, below), BJ_AS_IS,
            bj_rows(small, only_above, below), BJ_AS_IS, 0, bj_rows(strip, m->upper, lower));
}

static bj_status merge(bj_merge *m, int *indices, double *scratch, int threads, bj_team *team)
{
    for (size_t c = 0; c < m->q.columns; c++)
        m->z[c] = *bj_at(m->q, c < m->upper ? m->upper - 1 : m->upper, c);
    bj_deflate(m, indices);
    size_t k = m->kept, failures = 0;
#pragma omp parallel num_threads(threads)
    {
#pragma omp for schedule(dynamic, 16) reduction(+ : failures)
        for (size_t j = 0; j < k; j++)
            if (!bj_team_cancelled(team) && !bj_find_root(m, j))
                failures++;
#pragma omp for schedule(dynamic)
        for (size_t first = 0; first < k; first += STRIP)
            fit_weights(m, first, bj_min(first + STRIP, k));
#pragma omp for schedule(dynamic)
        for (size_t first = 0; first < k; first += STRIP)
            if (!bj_team_cancelled(team))
                form_vectors(m, bj_columns(m->q, first, bj_min(STRIP, k - first)),
                             scratch + bj_thread_index() * STRIP * k);
    }
    bj_order_merged(m);
    return failures ? BJ_NUMERICAL_FAILURE : bj_team_status(team);
}

/* How the matrix is cut, and the threads and the doubles that its leaves and its merges take. */
typedef struct {
    size_t leaves, leaf_scratch, size;
    int leaf_threads, merge_threads;
} division;

static division divide(size_t n, const bj_team *team)
{
    size_t side = bj_min(n, LEAF);
    division d = {.leaves = 1, .leaf_scratch = side * side + 4 * side + 1};
    while (bj_ceil_div(n, d.leaves) > LEAF)
        d.leaves *= 2;
    d.leaf_threads = bj_team_share(team, d.leaves, d.leaf_scratch, n);
    d.merge_threads = bj_team_share(team, bj_ceil_div(n, STRIP), STRIP * n, n);
    size_t merging = d.leaves > 1 ? n * (3 + n + STRIP * (size_t)d.merge_threads) : 0;
    d.size = bj_max(merging, (size_t)d.leaf_threads * d.leaf_scratch);
    return d;
}

static size_t boundary(size_t n, size_t piece, size_t pieces)
{
    return n * piece / pieces;
}

static bj_status solve_leaves(bj_tridiagonal *t, const division *d, bj_matrix q, int *ascending,
                              double *work)
{
    size_t n = t->n, failures = 0;
    for (size_t leaf = 1; leaf < d->leaves; leaf++) {
        size_t cut = boundary(n, leaf, d->leaves);
        t->diagonal[cut - 1] -= fabs(t->below[cut - 1]);
        t->diagonal[cut] -= fabs(t->below[cut - 1]);
    }
#pragma omp parallel for num_threads(d->leaf_threads) schedule(dynamic) reduction(+ : failures)
    for (size_t leaf = 0; leaf < d->leaves; leaf++) {
        size_t first = boundary(n, leaf, d->leaves);
        size_t order = boundary(n, leaf + 1, d->leaves) - first;
        int indices[5 * LEAF + 3];
        memset(bj_column(q, first), 0, order * n * sizeof *q.data);
        if (!bj_solve_tridiagonal(t->diagonal + first, t->below + first,
                                  bj_window(q, first, first, order, order),
                                  work + bj_thread_index() * d->leaf_scratch, indices))
            failures++;
        for (size_t k = 0; k < order; k++)
            ascending[first + k] = (int)k + 1;
    }
    return failures ? BJ_NUMERICAL_FAILURE : BJ_OK;
}

bj_status bj_divide_and_conquer(bj_tridiagonal *t, double *vectors, bj_team *team)
{
    size_t n = t->n;
    division d = divide(n, team);
    bj_matrix q = bj_packed(vectors, n, n);
    BJ_SCOPED int *ascending = bj_allocate(5 * n, sizeof *ascending);
    BJ_SCOPED double *work = bj_allocate(d.size, sizeof *work);
    BJ_NEED(ascending && work);
    BJ_TRY(solve_leaves(t, &d, q, ascending, work));

    for (size_t pieces = d.leaves; pieces > 1; pieces /= 2)
        for (size_t piece = 0; piece < pieces; piece += 2) {
            size_t first = boundary(n, piece, pieces), cut = boundary(n, piece + 1, pieces);
            size_t order = boundary(n, piece + 2, pieces) - first;
            bj_merge m = {
                .q = bj_window(q, first, first, order, order),
                .upper = cut - first,
                .values = t->diagonal + first,
                .ascending = ascending + first,
                .rho = t->below[cut - 1],
                .poles = work,
                .weights = work + n,
                .z = work + 2 * n,
                .halves = work + 3 * n,
            };
            BJ_TRY(merge(&m, ascending + n, work + (3 + n) * n, d.merge_threads, team));
        }
    return BJ_OK;
}

size_t bj_conquest_memory(size_t n, const bj_team *team)
{
    return bj_allocation(divide(n, team).size, sizeof(double));
}
