/* The interface of release 1.0, as an adapter over tasks and answers. */
#include <math.h>
#include <stdlib.h>

#include "support/fail.h"
#include "task/answer.h"
#include "task/task.h"

static bj_task task_for(const bj_problem *problem, const bj_options *options)
{
    bj_task task = {.needs_definite_b = true};
    bj_task_set_options(&task, options);
    if (!problem)
        return task;
    size_t n = problem->n;
    bj_task_set_matrix(&task, BJ_A, BJ_REAL, BJ_BY_ROWS, n, n, 0, problem->a);
    if (problem->b)
        bj_task_set_matrix(&task, BJ_B, BJ_REAL, BJ_BY_ROWS, n, n, 0, problem->b);
    if (problem->has_signature)
        bj_task_set_signature(&task, problem->signature);
    return task;
}

bj_status bj_check_options(const bj_problem *problem, const bj_options *options, bj_error *error)
{
    bj_task task = task_for(problem, options);
    return bj_task_check(&task, error);
}

size_t bj_solve_memory(const bj_problem *problem, const bj_options *options)
{
    bj_task task = task_for(problem, options);
    return bj_task_memory(&task);
}

static double number_or_nan(const bj_answer *answer, const char *name)
{
    const bj_number *number = bj_answer_number(answer, name);
    return number ? number->value : NAN;
}

static bj_result take_result(bj_answer *answer)
{
    bj_run run = answer->run;
    answer->run = (bj_run){0};
    return (bj_result){
        .n = answer->arrays[0].shape[0],
        .eigenvalues = bj_answer_give_up(answer, "eigenvalues"),
        .eigenvectors = bj_answer_give_up(answer, "eigenvectors"),
        .error_bounds = bj_answer_give_up(answer, "error_bounds"),
        .converged = run.converged,
        .sweeps = run.sweeps,
        .off_norms = (double *)run.off_norms,
        .method = run.method,
        .pivot_order = run.pivot_order,
        .kernel = run.kernel,
        .partition = (size_t *)run.partition,
        .partition_count = run.partition_count,
        .strategy = run.strategy,
        .sequence = run.sequence,
        .residual = number_or_nan(answer, "residual"),
        .orthogonality = number_or_nan(answer, "orthogonality"),
        .solve_seconds = answer->seconds,
    };
}

bj_status bj_solve(const bj_problem *problem, const bj_options *options,
                   const bj_observer *observer, bj_result *result, bj_error *error)
{
    if (!result)
        return bj_fail(error, BJ_INVALID_ARGUMENT, "there is nowhere to put the result");
    *result = (bj_result){0};
    bj_task task = task_for(problem, options);
    bj_task_set_observer(&task, observer);
    bj_answer *answer = NULL;
    BJ_TRY(bj_task_solve(&task, &answer, error));
    *result = take_result(answer);
    bj_answer_free(answer);
    return BJ_OK;
}

void bj_result_free(bj_result *result)
{
    free(result->eigenvalues);
    free(result->eigenvectors);
    free(result->error_bounds);
    free(result->off_norms);
    free(result->partition);
    bj_sequence_free(&result->sequence);
    *result = (bj_result){0};
}
