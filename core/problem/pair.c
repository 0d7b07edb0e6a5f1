/* A x = lambda B x, where some combination of A and B is positive definite. */
#include "problem/definite.h"
#include "problem/input.h"
#include "problem/kind.h"
#include "problem/report.h"

static size_t memory(const bj_task *task, const bj_team *team)
{
    return bj_loading_memory(task) + bj_definite_solve_memory(task, task->a.rows, team);
}

static bj_status solve(bj_work *work)
{
    const bj_task *task = work->task;
    BJ_OWNED(bj_loaded) a = {0};
    BJ_OWNED(bj_loaded) b = {0};
    BJ_OWNED(bj_pencil) pencil = {0};
    BJ_OWNED(bj_spectrum) spectrum = {0};
    BJ_TRY(bj_load_hermitian(work, BJ_A, &a));
    BJ_TRY(bj_load_hermitian(work, BJ_B, &b));
    BJ_TRY(bj_pencil_make(a.view, b.view, work->team, &pencil));
    BJ_TRY(task->needs_definite_b ? bj_solve_with_definite(work, &pencil, BJ_B, &spectrum)
                                  : bj_solve_definite_pair(work, &pencil, &spectrum));
    bj_wording wording =
        bj_eigen_wording(task, task->kind == BJ_SKEW ? "A x = i lambda B x" : "A x = lambda B x");
    return bj_report(work, &wording, &spectrum);
}

const bj_problem_kind bj_pair_kind = {bj_check_square, memory, solve};
