/* A x = lambda x. */
#include "problem/input.h"
#include "problem/kind.h"
#include "problem/report.h"

static size_t memory(const bj_task *task, const bj_team *team)
{
    return bj_loading_memory(task) + bj_pencil_solve_memory(task, task->a.rows, team);
}

static bj_status solve(bj_work *work)
{
    const bj_task *task = work->task;
    BJ_OWNED(bj_loaded) a = {0};
    BJ_OWNED(bj_pencil) pencil = {0};
    BJ_OWNED(bj_spectrum) spectrum = {0};
    BJ_TRY(bj_load_hermitian(work, BJ_A, &a));
    BJ_TRY(bj_pencil_make(a.view, (bj_matrix){0}, work->team, &pencil));
    BJ_TRY(bj_solve_pencil(work, &pencil, NULL, &spectrum));
    bj_wording wording =
        bj_eigen_wording(task, task->kind == BJ_SKEW ? "A x = i lambda x" : "A x = lambda x");
    return bj_report(work, &wording, &spectrum);
}

const bj_problem_kind bj_standard_kind = {bj_check_square, memory, solve};
