/* Cuppen's method. LAPACK solves the leaves, deflates and finds each root of the secular equation;
 * here the roots and the products of a merge are shared out. */
#include <cblas.h>
#include <lapacke.h>
#include <string.h>

#include "basis/tridiagonal.h"
#include "support/memory.h"

/* LAPACKE leaves these out. Their indices start at 1. */
void dlaed2_(int *k, const int *n, const int *n1, double *d, double *q, const int *ldq, int *indxq,
             double *rho, double *z, double *poles, double *w, double *q2, int *indx, int *indxc,
             int *indxp, int *coltyp, int *info);
void dlaed4_(const int *n, const int *i, const double *poles, const double *w, double *delta,
             const double *rho, double *root, int *info);
void dlamrg_(const int *n1, const int *n2, const double *a, const int *step1, const int *step2,
             int *index);

enum {
    LEAF = 256,
    STRIP = 128,
    LEAF_INDICES = 5 * LEAF + 3,
};

typedef struct {
    int n, upper, stride; /* The orders of the whole and of its first half. */
    double *values, *q;
    int *ascending; /* The order of the values in each half, and then in the whole. */
    double rho;

    int kept; /* The eigenvalues that were not deflated. */
    double *poles, *weights, *z, *halves, *scratch;
    int *grouping, *group_sizes; /* Columns with entries above only, in both halves, below only. */
} merge;

static void deflate(merge *m, int *indices)
{
    size_t n = (size_t)m->n, stride = (size_t)m->stride, upper = (size_t)m->upper;
    for (size_t c = 0; c < n; c++)
        m->z[c] = m->q[(c < upper ? upper - 1 : upper) + c * stride];
    int bad_argument = 0;
    m->grouping = indices + n;
    m->group_sizes = indices + 3 * n;
    dlaed2_(&m->kept, &m->n, &m->upper, m->values, m->q, &m->stride, m->ascending, &m->rho, m->z,
            m->poles, m->weights, m->halves, indices, m->grouping, indices + 2 * n, m->group_sizes,
            &bad_argument);
}

/* Gu and Eisenstat's weights, for which the computed roots are exact. They make the vectors
 * orthogonal. Column j of Q has the distances from the poles to root j. */
static void fit_weights(const merge *m, size_t first, size_t end)
{
    double *z = m->z;
    for (size_t i = first; i < end; i++)
        z[i] = 1;
    for (size_t j = 0; j < (size_t)m->kept; j++)
        for (size_t i = first; i < end; i++)
            z[i] *= m->q[i + j * (size_t)m->stride] / (m->poles[i] - m->poles[j] + (i == j));
    for (size_t i = first; i < end; i++)
        z[i] = copysign(sqrt(-z[i]), m->weights[i]);
}

static void form_vectors(const merge *m, size_t first, int count, double *small)
{
    size_t k = (size_t)m->kept;
    double *q = m->q + first * (size_t)m->stride;
    for (size_t j = 0; j < (size_t)count; j++) {
        /* For one or two roots dlaed4 returns the vector itself. */
        double *column = q + j * (size_t)m->stride;
        for (size_t i = 0; k > 2 && i < k; i++)
            column[i] = m->z[i] / column[i];
        double scale = 1 / cblas_dnrm2(m->kept, column, 1);
        for (size_t i = 0; i < k; i++)
            small[i + j * k] = scale * column[m->grouping[i] - 1];
    }
    int above = m->group_sizes[0] + m->group_sizes[1], lower = m->n - m->upper;
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, m->upper, count, above, 1, m->halves,
                m->upper, small, m->kept, 0, q, m->stride);
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, lower, count,
                m->group_sizes[1] + m->group_sizes[2], 1,
                m->halves + (size_t)m->upper * (size_t)above, lower, small + m->group_sizes[0],
                m->kept, 0, q + m->upper, m->stride);
}

static bj_status solve_secular(merge *m, int threads, bj_team *team)
{
    size_t k = (size_t)m->kept;
    int failures = 0;
#pragma omp parallel num_threads(threads)
    {
#pragma omp for schedule(dynamic, 16) reduction(+ : failures)
        for (size_t j = 0; j < k; j++) {
            int info = 0;
            if (!bj_team_cancelled(team))
                dlaed4_(&m->kept, &(int){(int)j + 1}, m->poles, m->weights,
                        m->q + j * (size_t)m->stride, &m->rho, m->values + j, &info);
            failures += info != 0;
        }
#pragma omp for schedule(dynamic)
        for (size_t first = 0; first < k; first += STRIP)
            fit_weights(m, first, bj_min(first + STRIP, k));
#pragma omp for schedule(dynamic)
        for (size_t first = 0; first < k; first += STRIP)
            if (!bj_team_cancelled(team))
                form_vectors(m, first, (int)bj_min(STRIP, k - first),
                             bj_own_scratch(m->scratch, STRIP * k));
    }
    return failures ? BJ_NUMERICAL_FAILURE : bj_team_status(team);
}

static size_t boundary(size_t n, size_t piece, size_t pieces)
{
    return n * piece / pieces;
}

static bj_status solve_leaves(bj_tridiagonal *t, size_t leaves, double *vectors, int *ascending,
                              bj_team *team)
{
    size_t n = t->n, side = bj_min(n, LEAF), work_size = side * side + 4 * side + 1;
    int threads = bj_team_share(team, leaves, work_size, n), failures = 0;
    BJ_SCOPED double *work = bj_allocate((size_t)threads * work_size, sizeof *work);
    if (!work)
        return BJ_OUT_OF_MEMORY;
    for (size_t leaf = 1; leaf < leaves; leaf++) {
        size_t cut = boundary(n, leaf, leaves);
        t->diagonal[cut - 1] -= fabs(t->below[cut - 1]);
        t->diagonal[cut] -= fabs(t->below[cut - 1]);
    }
#pragma omp parallel for num_threads(threads) schedule(dynamic) reduction(+ : failures)
    for (size_t leaf = 0; leaf < leaves; leaf++) {
        size_t first = boundary(n, leaf, leaves), order = boundary(n, leaf + 1, leaves) - first;
        int indices[LEAF_INDICES];
        memset(vectors + first * n, 0, order * n * sizeof *vectors);
        failures += 0 != LAPACKE_dstedc_work(LAPACK_COL_MAJOR, 'I', (int)order, t->diagonal + first,
                                             t->below + first, vectors + first * (n + 1), (int)n,
                                             bj_own_scratch(work, work_size), (int)work_size,
                                             indices, LEAF_INDICES);
        for (size_t k = 0; k < order; k++)
            ascending[first + k] = (int)k + 1;
    }
    return failures ? BJ_NUMERICAL_FAILURE : BJ_OK;
}

bj_status bj_divide_and_conquer(bj_tridiagonal *t, double *vectors, bj_team *team)
{
    size_t n = t->n, pieces = 1;
    while (bj_ceil_div(n, pieces) > LEAF)
        pieces *= 2;
    BJ_SCOPED int *ascending = bj_allocate(5 * n, sizeof *ascending);
    bj_status status =
        ascending ? solve_leaves(t, pieces, vectors, ascending, team) : BJ_OUT_OF_MEMORY;
    if (status || pieces == 1)
        return status;
    int threads = bj_team_share(team, bj_ceil_div(n, STRIP), STRIP * n, n);
    BJ_SCOPED double *work = bj_allocate(n * (3 + n + STRIP * (size_t)threads), sizeof *work);
    if (!work)
        return BJ_OUT_OF_MEMORY;

    for (; pieces > 1 && !status; pieces /= 2)
        for (size_t piece = 0; piece < pieces && !status; piece += 2) {
            size_t first = boundary(n, piece, pieces), cut = boundary(n, piece + 1, pieces);
            merge m = {
                .n = (int)(boundary(n, piece + 2, pieces) - first),
                .upper = (int)(cut - first),
                .stride = (int)n,
                .values = t->diagonal + first,
                .q = vectors + first * (n + 1),
                .ascending = ascending + first,
                .rho = t->below[cut - 1],
                .poles = work,
                .weights = work + n,
                .z = work + 2 * n,
                .halves = work + 3 * n,
                .scratch = work + (3 + n) * n,
            };
            deflate(&m, ascending + n);
            status = solve_secular(&m, threads, team);
            /* The roots ascend, and the deflated values descend unless there is no root. */
            dlamrg_(&m.kept, &(int){m.n - m.kept}, m.values, &(int){1}, &(int){m.kept ? -1 : 1},
                    m.ascending);
        }
    return status;
}
