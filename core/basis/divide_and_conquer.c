/* Cuppen's method. LAPACK solves the leaves. A branch up to a fixed order is one thread's task, and
 * above that the threads share each merge. */
#include <string.h>

#include "basis/merge.h"
#include "basis/tridiagonal.h"
#include "matrix/real_lapack.h"

enum {
    LEAF = 16,
    BRANCH = 256,
};

typedef struct {
    bj_tridiagonal *t;
    bj_matrix q;
    bj_team *team;
} problem;

/* The fewest pieces, by halving, that have no more than this order. */
static size_t piece_count(size_t n, size_t order)
{
    size_t pieces = 1;
    while (bj_ceil_div(n, pieces) > order)
        pieces *= 2;
    return pieces;
}

/* Each piece is cut in halves whose orders differ by one at most. */
static size_t boundary(const problem *p, size_t piece, size_t pieces)
{
    return p->t->n * piece / pieces;
}

static void merge(const problem *p, size_t piece, size_t pieces, double *work, int threads)
{
    size_t first = boundary(p, piece, pieces), order = boundary(p, piece + 1, pieces) - first;
    size_t cut = boundary(p, 2 * piece + 1, 2 * pieces);
    bj_halves halves = {bj_window(p->q, first, first, order, order), p->t->diagonal + first,
                        cut - first, p->t->below[cut - 1]};
    bj_merge_halves(&halves, work, threads, p->team);
}

/* Returns whether LAPACK succeeded. */
static bool solve_piece(const problem *p, size_t piece, size_t pieces, double *work)
{
    if (pieces < piece_count(p->t->n, LEAF)) {
        if (!solve_piece(p, 2 * piece, 2 * pieces, work) ||
            !solve_piece(p, 2 * piece + 1, 2 * pieces, work))
            return false;
        merge(p, piece, pieces, work, 1);
        return true;
    }
    size_t first = boundary(p, piece, pieces), order = boundary(p, piece + 1, pieces) - first;
    double leaf_work[LEAF * LEAF + 4 * LEAF + 1];
    int indices[5 * LEAF + 3];
    memset(bj_column(p->q, first), 0, order * p->q.rows * sizeof *p->q.data);
    return bj_solve_tridiagonal(p->t->diagonal + first, p->t->below + first,
                                bj_window(p->q, first, first, order, order), leaf_work, indices);
}

static size_t branch_scratch(size_t n)
{
    return bj_merge_scratch(bj_min(n, BRANCH), 1);
}

static int branch_threads(size_t n, const bj_team *team)
{
    return bj_team_share(team, piece_count(n, BRANCH), branch_scratch(n), n);
}

static size_t scratch_size(size_t n, const bj_team *team)
{
    return bj_max((size_t)branch_threads(n, team) * branch_scratch(n),
                  n > BRANCH ? bj_merge_scratch(n, bj_merge_threads(n, team)) : 0);
}

bj_status bj_divide_and_conquer(bj_tridiagonal *t, double *vectors, bj_team *team)
{
    size_t n = t->n, leaves = piece_count(n, LEAF), branches = piece_count(n, BRANCH), failures = 0;
    problem p = {t, bj_packed(vectors, n, n), team};
    BJ_SCOPED double *work = bj_allocate(scratch_size(n, team), sizeof *work);
    BJ_NEED(work);
    for (size_t leaf = 1; leaf < leaves; leaf++) {
        size_t cut = boundary(&p, leaf, leaves);
        t->diagonal[cut - 1] -= fabs(t->below[cut - 1]);
        t->diagonal[cut] -= fabs(t->below[cut - 1]);
    }
    /* Static, because on one thread the merges' loops nest in this one: see support/alone.c. */
#pragma omp parallel for num_threads(branch_threads(n, team)) schedule(static) reduction(+ : failures)
    for (size_t branch = 0; branch < branches; branch++)
        if (!solve_piece(&p, branch, branches, work + bj_thread_index() * branch_scratch(n)))
            failures++;
    if (failures)
        return BJ_NUMERICAL_FAILURE;

    for (size_t pieces = branches / 2; pieces > 0; pieces /= 2)
        for (size_t piece = 0; piece < pieces && !bj_team_cancelled(team); piece++)
            merge(&p, piece, pieces, work, bj_merge_threads(n, team));
    return bj_team_status(team);
}

size_t bj_conquest_memory(size_t n, const bj_team *team)
{
    return bj_allocation(scratch_size(n, team), sizeof(double));
}
