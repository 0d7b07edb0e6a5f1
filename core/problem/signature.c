/* A x = lambda J x for a positive definite A, as the pencil J x = (1 / lambda) A x. */
#include "matrix/dense.h"
#include "problem/definite.h"
#include "problem/input.h"
#include "problem/kind.h"
#include "problem/report.h"

static bj_status check(const bj_task *task, bj_error *error)
{
    BJ_TRY(bj_check_square(task, error));
    if (task->b.given || task->has_b_cutoff)
        return bj_fail(error, BJ_INVALID_ARGUMENT, "give either b or signature, not both");
    if (task->kind == BJ_SKEW)
        return bj_fail(error, BJ_INVALID_ARGUMENT,
                       "signature needs a positive definite A, which no skew-symmetric one is");
    if (task->signature > task->a.rows)
        return bj_fail(error, BJ_INVALID_ARGUMENT,
                       "signature is %zu, but it counts the +1 entries of J, which has order %zu",
                       task->signature, task->a.rows);
    return BJ_OK;
}

static size_t memory(const bj_task *task, const bj_team *team)
{
    size_t n = task->a.rows;
    return bj_matrix_memory(n, n) + bj_definite_solve_memory(task, n, team);
}

static bj_status solve(bj_work *work)
{
    size_t n = work->task->a.rows;
    BJ_OWNED(bj_loaded) a = {0};
    BJ_OWNED(bj_matrix) j = {0};
    BJ_OWNED(bj_pencil) pencil = {0};
    BJ_OWNED(bj_spectrum) spectrum = {0};
    BJ_TRY(bj_load_hermitian(work, BJ_A, &a));
    BJ_TRY(bj_matrix_make(n, n, &j));
    bj_set_identity(j);
    for (size_t k = work->task->signature; k < n; k++)
        *bj_at(j, k, k) = -1;
    BJ_TRY(bj_pencil_make(a.view, j, work->team, &pencil));
    pencil.has_signature = true;
    pencil.signature = work->task->signature;
    BJ_TRY(bj_solve_with_definite(work, &pencil, BJ_A, &spectrum));
    bj_wording wording = bj_eigen_wording(work->task, "A x = lambda J x");
    return bj_report(work, &wording, &spectrum);
}

const bj_problem_kind bj_signature_kind = {check, memory, solve};
