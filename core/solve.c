#include <omp.h>
#include <stdlib.h>
#include <string.h>

#include "method/methods.h"
#include "support/fail.h"
#include "support/memory.h"

static bj_status name_first_fault(size_t n, const double *a, const char *name, bj_error *error)
{
    for (size_t k = 0; k < n * n; k++)
        if (!isfinite(a[k]))
            return bj_fail(error, BJ_NOT_FINITE, "entry (%zu, %zu) of %s is %g", k / n + 1,
                           k % n + 1, name, a[k]);
    size_t k = 0;
    while (k + 1 < n * n && a[k] == a[k % n * n + k / n])
        k++;
    size_t r = k / n, c = k % n;
    return bj_fail(error, BJ_NOT_SYMMETRIC,
                   "%s is not symmetric: entry (%zu, %zu) is %.17g, and (%zu, %zu) is %.17g", name,
                   r + 1, c + 1, a[k], c + 1, r + 1, a[c * n + r]);
}

static bj_status check_entries(size_t n, const double *a, const char *name, const bj_team *team,
                               bj_error *error)
{
    enum {
        BAND = 16
    };
    if (!a)
        return bj_fail(error, BJ_INVALID_ARGUMENT, "%s is missing", name);
    size_t faults = 0;
#pragma omp parallel for num_threads(team->threads) schedule(static, 1) reduction(+ : faults)
    for (size_t first = 0; first < n; first += BAND)
        for (size_t r = first; r < n; r++)
            for (size_t c = first; c < bj_min(first + BAND, n); c++)
                faults += a[r * n + c] - a[c * n + r] != 0; /* So is inf - inf. */
    return faults ? name_first_fault(n, a, name, error) : BJ_OK;
}

static void *take(void *address_of_pointer)
{
    void *pointer = NULL;
    memcpy(&pointer, address_of_pointer, sizeof pointer);
    memset(address_of_pointer, 0, sizeof pointer);
    return pointer;
}

static bj_status hand_over(bj_solution *solution, bj_result *result)
{
    size_t n = solution->n;
    const bj_options *options = &solution->options;
    const bj_certificate *certificate = &solution->certificate;
    *result = (bj_result){
        .n = n,
        .eigenvalues = bj_allocate(n, sizeof(double)),
        .eigenvectors = options->vectors ? take(&solution->vectors) : NULL,
        .error_bounds = options->certify ? bj_allocate(n, sizeof(double)) : NULL,
        .converged = solution->history.converged,
        .sweeps = solution->history.length - 1,
        .off_norms = take(&solution->history.off_norms),
        .method = options->method,
        .pivot_order = options->pivot_order,
        .kernel = options->kernel,
        .partition = take(&solution->plan.orders),
        .partition_count = solution->plan.blocks,
        .strategy = solution->plan.strategy,
        .sequence = solution->plan.sequence,
        .residual = options->vectors ? certificate->residual : NAN,
        .orthogonality = options->vectors ? certificate->orthogonality : NAN,
    };
    solution->plan.sequence = (bj_sequence){0};
    if (!result->eigenvalues || (options->certify && !result->error_bounds))
        return BJ_OUT_OF_MEMORY;
    for (size_t k = 0; k < n; k++) {
        result->eigenvalues[k] = (double)solution->values[k];
        if (result->error_bounds)
            result->error_bounds[k] =
                bj_error_bound(certificate->intervals[k], result->eigenvalues[k]);
    }
    return BJ_OK;
}

static bj_status solve_checked(const bj_problem *problem, const bj_options *options, bj_team *team,
                               bj_result *result, bj_error *error)
{
    bj_pencil pencil = {0};
    bj_solution solution = {0};
    bj_status status = check_entries(problem->n, problem->a, "A", team, error);
    if (!status && problem->b)
        status = check_entries(problem->n, problem->b, "B", team, error);
    status = status ? status : bj_pencil_make(problem, team, &pencil);
    status = status ? status : bj_run_method(&(bj_job){&pencil, options, team, error}, &solution);
    status = status ? status : hand_over(&solution, result);
    bj_solution_free(&solution);
    bj_pencil_free(&pencil);
    return status;
}

bj_status bj_solve(const bj_problem *problem, const bj_options *options,
                   const bj_observer *observer, bj_result *result, bj_error *error)
{
    double start = omp_get_wtime();
    if (!result)
        return bj_fail(error, BJ_INVALID_ARGUMENT, "there is nowhere to put the result");
    *result = (bj_result){0};
    bj_status status = bj_check_options(problem, options, error);
    if (status)
        return status;
    bj_options chosen = options ? *options : bj_default_options();
    chosen.method = bj_chosen_method(problem, &chosen);
    bj_team team = {
        .threads = bj_team_size(chosen.threads, problem->n),
        .kernels = bj_kernels_for(chosen.instruction_set),
        .observer = observer ? *observer : (bj_observer){0},
        .caller = pthread_self(),
    };

    /* OpenBLAS starts as many threads as OpenMP would give its caller. */
    int callers_threads = omp_get_max_threads();
    omp_set_num_threads(1);
    bj_error cause = {BJ_OK, ""};
    status = solve_checked(problem, &chosen, &team, result, &cause);
    omp_set_num_threads(callers_threads);

    if (status) {
        bj_result_free(result);
        return bj_fail(error, status, "%s",
                       cause.status == status ? cause.detail : bj_status_message(status));
    }
    result->solve_seconds = omp_get_wtime() - start;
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
