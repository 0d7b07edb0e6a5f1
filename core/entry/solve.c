#include <omp.h>
#include <stdlib.h>
#include <string.h>

#include "method/methods.h"
#include "support/fail.h"
#include "support/memory.h"
#include "task/task.h"
#include "task/warnings.h"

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

static bj_status hand_over(const bj_task *task, bj_solution *solution, bj_answer *answer)
{
    size_t n = solution->n, first = task->selects ? task->first : 1,
           count = task->selects ? task->last - first + 1 : n;
    const bj_options *options = &solution->options;
    const bj_certificate *certificate = &solution->certificate;
    answer->first = first;
    answer->equation = task->b.given         ? "A x = lambda B x"
                       : task->has_signature ? "A x = lambda J x"
                                             : "A x = lambda x";
    answer->run = (bj_run){solution->history.converged, solution->history.length - 1,
                           solution->history.off_norms, options->method,
                           options->pivot_order,        options->kernel,
                           solution->plan.orders,       solution->plan.blocks,
                           solution->plan.strategy,     solution->plan.sequence};
    solution->history.off_norms = NULL;
    solution->plan.orders = NULL;
    solution->plan.sequence = (bj_sequence){0};
    double *values = bj_answer_add_list(answer, "eigenvalues", count);
    double *bounds = options->certify ? bj_answer_add_list(answer, "error_bounds", count) : NULL;
    double *vectors = options->vectors ? bj_allocate(count * n, sizeof *vectors) : NULL;
    if (vectors)
        bj_answer_adopt(answer, (bj_array){"eigenvectors", BJ_REAL, true, 2, {count, n}, vectors});
    BJ_NEED(values && (bounds || !options->certify) && (vectors || !options->vectors));
    for (size_t k = 0; k < count; k++) {
        size_t source = bj_task_descends(task) ? n - first - k : first - 1 + k;
        values[k] = (double)solution->values[source];
        if (bounds)
            bounds[k] = bj_error_bound(certificate->intervals[source], values[k]);
        if (vectors)
            memcpy(vectors + k * n, solution->vectors + source * n, n * sizeof *vectors);
    }
    if (vectors && bounds) {
        bj_answer_add_number(answer, (bj_number){"residual", false, certificate->residual});
        bj_answer_add_number(answer,
                             (bj_number){"orthogonality", false, certificate->orthogonality});
    }
    return bj_add_warnings(answer);
}

static bj_status solve_checked(const bj_task *task, bj_team *team, bj_answer *answer,
                               bj_error *error)
{
    bj_problem problem = {task->a.rows, task->a.entries, task->b.entries, task->has_signature,
                          task->signature};
    bj_options options = task->options;
    options.method = bj_chosen_method(&problem, &options);
    BJ_OWNED(bj_pencil) pencil = {0};
    BJ_OWNED(bj_solution) solution = {0};
    BJ_TRY(check_entries(problem.n, problem.a, "A", team, error));
    if (task->b.given)
        BJ_TRY(check_entries(problem.n, problem.b, "B", team, error));
    BJ_TRY(bj_pencil_make(&problem, team, &pencil));
    BJ_TRY(bj_run_method(&(bj_job){&pencil, &options, team, error}, &solution));
    return hand_over(task, &solution, answer);
}

bj_status bj_task_check(const bj_task *task, bj_error *error)
{
    size_t n = task->a.rows;
    BJ_TRY(bj_check_settings(task, error));
    if (task->a.columns != n || task->a.stride != n ||
        (task->b.given && (task->b.rows != n || task->b.columns != n || task->b.stride != n)))
        return bj_fail(error, BJ_INVALID_ARGUMENT, "the matrices must be square and of one order");
    if (task->has_signature && task->b.given)
        return bj_fail(error, BJ_INVALID_ARGUMENT, "give either b or signature, not both");
    if (task->has_signature && task->signature > n)
        return bj_fail(error, BJ_INVALID_ARGUMENT,
                       "signature is %zu, but it counts the +1 entries of J, which has order %zu",
                       task->signature, n);
    return BJ_OK;
}

bj_status bj_task_solve(const bj_task *task, bj_answer **answer, bj_error *error)
{
    double start = omp_get_wtime();
    *answer = NULL;
    BJ_TRY(bj_task_check(task, error));
    bj_team team = {
        .threads = bj_team_size(task->options.threads, bj_task_order(task)),
        .kernels = bj_kernels_for(task->options.instruction_set),
        .observer = task->observer,
        .caller = pthread_self(),
    };

    /* OpenBLAS starts as many threads as OpenMP would give its caller. */
    int callers_threads = omp_get_max_threads();
    omp_set_num_threads(1);
    bj_error cause = {BJ_OK, ""};
    bj_answer *made = bj_allocate_zeros(1, sizeof *made);
    bj_status status = made ? solve_checked(task, &team, made, &cause) : BJ_OUT_OF_MEMORY;
    omp_set_num_threads(callers_threads);

    if (status) {
        bj_answer_free(made);
        return bj_fail(error, status, "%s",
                       cause.status == status ? cause.detail : bj_status_message(status));
    }
    made->seconds = omp_get_wtime() - start;
    *answer = made;
    return BJ_OK;
}
