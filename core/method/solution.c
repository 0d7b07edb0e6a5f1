#include "method/solution.h"

#include <stdlib.h>
#include <string.h>

#include "support/fail.h"
#include "support/memory.h"

bj_status bj_solution_make(const bj_job *job, bj_solution *solution)
{
    *solution = (bj_solution){job->pencil->n, .certificate = {NULL, NAN, NAN}};
    solution->values = bj_allocate(solution->n, sizeof *solution->values);
    solution->history.off_norms = bj_allocate(job->options->max_sweeps + 1, sizeof(double));
    return solution->values && solution->history.off_norms ? BJ_OK : BJ_OUT_OF_MEMORY;
}

void bj_solution_free(bj_solution *solution)
{
    free(solution->values);
    free(solution->vectors);
    bj_plan_free(&solution->plan);
    free(solution->history.off_norms);
    free(solution->certificate.intervals);
    *solution = (bj_solution){0};
}

/* Staging can add a sweep if the matrix is small, and gains little on the graded ones of `auto`. */
static bj_kernel default_kernel(const bj_options *asked, size_t n)
{
    bool stage = asked->method == BJ_J_JACOBI && !bj_names_its_sweeps(asked) && n >= 128;
    return stage ? BJ_STAGED : BJ_FULL;
}

bj_status bj_solution_start(const bj_job *job, bj_method method, size_t boundary,
                            bj_solution *solution)
{
    bj_options *options = &solution->options;
    *options = *job->options;
    options->method = method;
    /* Sorting gathers close eigenvalues in a block, which saves a third of the sweeps. */
    bool sort = method != BJ_JACOBI || !bj_names_its_sweeps(options);
    if (options->pivot_order == BJ_PIVOT_ORDER_DEFAULT)
        options->pivot_order = sort ? BJ_SORTED_UBC : BJ_UBC;
    if (options->kernel == BJ_KERNEL_DEFAULT)
        options->kernel = default_kernel(job->options, solution->n);
    solution->history = (bj_history){method, .off_norms = solution->history.off_norms};
    bj_plan_free(&solution->plan);
    return bj_plan_make(options, solution->n, boundary, &solution->plan, job->error);
}

bj_status bj_solution_allocate_vectors(bj_solution *solution)
{
    if (!solution->vectors)
        solution->vectors = bj_allocate(solution->n * solution->n, sizeof *solution->vectors);
    return solution->vectors ? BJ_OK : BJ_OUT_OF_MEMORY;
}

typedef struct {
    bj_wide key, value;
    size_t source;
} ranked;

static int by_key(const void *a, const void *b)
{
    const ranked *x = a, *y = b;
    if (x->key != y->key)
        return x->key < y->key ? -1 : 1;
    return (x->source > y->source) - (x->source < y->source);
}

/* Follows each cycle of the permutation, with one column to spare. */
static void permute_columns(size_t n, ranked *ranks, double *x, double *spare)
{
    for (size_t start = 0; start < n; start++) {
        if (ranks[start].source == start)
            continue;
        memcpy(spare, x + start * n, n * sizeof *x);
        for (size_t place = start; ranks[place].source != place;) {
            size_t source = ranks[place].source;
            memcpy(x + place * n, source == start ? spare : x + source * n, n * sizeof *x);
            ranks[place].source = place;
            place = source;
        }
    }
}

bj_status bj_solution_sort(bj_solution *solution, bj_sorting key)
{
    size_t n = solution->n;
    BJ_SCOPED ranked *ranks = bj_allocate(n, sizeof *ranks);
    BJ_SCOPED double *spare = bj_allocate(n, sizeof *spare);
    if (!ranks || !spare)
        return BJ_OUT_OF_MEMORY;
    for (size_t k = 0; k < n; k++) {
        bj_wide value = solution->values[k];
        ranks[k] = (ranked){key == BJ_BY_MAGNITUDE ? fabsl(value) : value, value, k};
    }
    qsort(ranks, n, sizeof *ranks, by_key);
    for (size_t k = 0; k < n; k++)
        solution->values[k] = ranks[k].value;
    if (solution->vectors)
        permute_columns(n, ranks, solution->vectors, spare);
    return BJ_OK;
}

/* Gives each vector the length that the problem asks for, and a positive largest entry. */
static void scale_vectors(const bj_job *job, bj_solution *solution)
{
    size_t n = solution->n;
#pragma omp parallel for num_threads(job->team->threads)
    for (size_t k = 0; k < n; k++) {
        double *x = solution->vectors + k * n, peak = 0;
        bj_wide factor = 1;
        if (job->pencil->reciprocal)
            factor = 1 / sqrtl(fabsl(solution->values[k]));
        else if (!bj_pencil_b(job->pencil))
            factor = 1 / sqrtl(bj_sum_of_squares(n, x));
        for (size_t r = 0; r < n; r++) {
            x[r] = (double)(x[r] * factor);
            peak = fabs(x[r]) > fabs(peak) ? x[r] : peak;
        }
        for (size_t r = 0; peak < 0 && r < n; r++)
            x[r] = 0 - x[r];
    }
}

/* With a signature no |lambda| exceeds the trace of A. A method that has not found some mu may
 * leave it as 0, and then this is a better guess than infinity. */
static void keep_reciprocals_finite(const bj_pencil *pencil, bj_wide *values)
{
    bj_wide trace = 0;
    for (size_t k = 0; k < pencil->n; k++)
        trace += pencil->b.matrix.data[k + k * pencil->n];
    for (size_t k = 0; k < pencil->n; k++)
        if (2 * trace * fabsl(values[k]) < 1)
            values[k] = copysignl(1 / trace, values[k]);
}

static bj_status check_range(const bj_job *job, const bj_solution *solution)
{
    for (size_t k = 0; k < solution->n; k++) {
        bj_wide lambda = job->pencil->reciprocal ? 1 / solution->values[k] : solution->values[k];
        if (!isfinite(lambda))
            return BJ_NUMERICAL_FAILURE;
        if (!isfinite((double)lambda))
            return bj_fail(job->error, BJ_OVERFLOW,
                           "an eigenvalue is about %.3Lg, which no double holds; scale the matrix "
                           "down",
                           lambda);
    }
    return BJ_OK;
}

bj_status bj_solution_finish(const bj_job *job, bj_solution *solution)
{
    if (job->pencil->reciprocal)
        keep_reciprocals_finite(job->pencil, solution->values);
    bj_status status = check_range(job, solution);
    if (!status && solution->vectors)
        scale_vectors(job, solution);
    if (!status && job->options->certify) {
        status = bj_solution_sort(solution, BJ_BY_MAGNITUDE);
        /* The factorization may have cost J-Jacobi digits that its vectors still hold. */
        bool correct = solution->options.method == BJ_J_JACOBI && solution->history.converged &&
                       solution->doubtful;
        if (!status)
            status = bj_certify(job->pencil, solution->values, solution->vectors, correct,
                                job->team, &solution->certificate);
    }
    for (size_t k = 0; job->pencil->reciprocal && k < solution->n; k++)
        solution->values[k] = 1 / solution->values[k];
    return status ? status : bj_solution_sort(solution, BJ_BY_VALUE);
}
