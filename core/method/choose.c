/* Which method runs, and what `auto` does when its first choice falls short. */
#include "method/methods.h"

/* Past this grading an orthogonal reduction has no digits left for the smallest eigenvalues. */
static const double strong_grading = 0x1p50;

/* Below this one a factorization has nothing to add to what the congruences found. */
static const double slight_grading = 0x1p10;

/* A relative error bound that is worth another attempt. */
static const double poor_bound = 1e-9;

bj_method bj_chosen_method(const bj_problem *problem, const bj_options *options)
{
    if (options->method != BJ_METHOD_DEFAULT)
        return options->method;
    bool standard = !problem->b && !problem->has_signature;
    return standard && bj_names_its_sweeps(options) ? BJ_JACOBI : BJ_AUTO;
}

static bj_status measure_grading(const bj_job *job, const bj_reduction *reduction, bj_wide *grading)
{
    *grading = job->pencil->a.grading;
    if (!bj_pencil_b(job->pencil))
        return BJ_OK;
    bj_balanced balanced = {0};
    bj_status status =
        bj_balance(bj_packed(reduction->c, reduction->n, reduction->n), job->team, &balanced);
    *grading = balanced.grading;
    bj_balanced_free(&balanced);
    return status;
}

/* Runs a method up to any congruence. BJ_AUTO is replaced by its choice, and gets the grading. */
static bj_status begin(const bj_job *job, bj_method *method, bool vectors, bj_wide *grading,
                       bj_solution *solution)
{
    if (*method == BJ_J_JACOBI && job->pencil->reciprocal)
        return bj_j_jacobi_with_signature(job, vectors, solution);
    bj_reduction reduction = {0};
    bj_status status = bj_reduce(job->pencil, job->team, &reduction, job->error);
    if (!status && *method == BJ_AUTO) {
        status = measure_grading(job, &reduction, grading);
        if (!bj_pencil_b(job->pencil) &&
            bj_is_diagonal(bj_packed(reduction.c, reduction.n, reduction.n)))
            *method = BJ_JACOBI;
        else
            *method = *grading > strong_grading ? BJ_J_JACOBI : BJ_PRECONDITIONED;
    }
    if (!status && *method == BJ_JACOBI)
        status = bj_jacobi(job, reduction.c, vectors, solution);
    else if (!status && *method == BJ_J_JACOBI)
        status = bj_j_jacobi(job, reduction.c, vectors, solution);
    else if (!status)
        status = bj_approximate(job, reduction.c, solution);
    if (!status)
        status = bj_reduction_undo(&reduction, solution->values, solution->vectors, job->team);
    bj_reduction_free(&reduction);
    return status;
}

static bj_status attempt(const bj_job *job, bj_method *method, bj_wide *grading,
                         bj_solution *solution)
{
    /* `auto` judges J-Jacobi by its vectors, and goes on from them. */
    bool automatic = job->options->method == BJ_AUTO;
    bool vectors = automatic || job->options->vectors || job->options->certify;
    bj_status status = bj_solution_make(job, solution);
    status = status ? status : begin(job, method, vectors, grading, solution);
    if (status)
        return status;
    bool improvable = automatic && *method == BJ_J_JACOBI && solution->history.converged &&
                      (solution->doubtful || bj_pencil_b(job->pencil));
    if (*method == BJ_PRECONDITIONED || improvable)
        status = bj_refine(job, solution);
    return status ? status : bj_solution_finish(job, solution);
}

/* How many eigenvalues have a poor bound. Without bounds, 1 if the method had its doubts. */
static size_t shortcomings(const bj_solution *solution)
{
    const bj_interval *intervals = solution->certificate.intervals;
    if (!solution->history.converged)
        return solution->n + 1;
    if (!intervals)
        return solution->doubtful;
    size_t count = 0;
    for (size_t k = 0; k < solution->n; k++)
        count +=
            !(intervals[k].high - intervals[k].low <= 2 * poor_bound * fabsl(solution->values[k]));
    return count;
}

bj_status bj_run_method(const bj_job *job, bj_solution *solution)
{
    bj_method method = job->options->method;
    bj_wide grading = 0;
    bj_status status = attempt(job, &method, &grading, solution);
    if (job->options->method != BJ_AUTO || method == BJ_JACOBI || method == BJ_AUTO)
        return status;
    bool broke_down = status == BJ_NUMERICAL_FAILURE;
    if (!broke_down && (status || grading < slight_grading || !shortcomings(solution)))
        return status;

    bj_solution other = {0};
    method = method == BJ_J_JACOBI ? BJ_PRECONDITIONED : BJ_J_JACOBI;
    bj_status other_status = attempt(job, &method, &grading, &other);
    if (!other_status && (broke_down || shortcomings(&other) < shortcomings(solution))) {
        bj_solution first = *solution;
        *solution = other;
        other = first;
    }
    bj_solution_free(&other);
    return other_status == BJ_NUMERICAL_FAILURE ? status : other_status;
}
