/* The block J-Jacobi method of section 5.1, one-sided: J-orthogonal transformations make the
 * columns of a factor G orthogonal, and the eigenvalues are then J_kk |g_k|^2. */
#include <string.h>

#include "basis/complete.h"
#include "factor/bunch_parlett.h"
#include "factor/dual.h"
#include "method/methods.h"
#include "support/memory.h"

/* An eigenvalue whose relative condition number is larger has lost two digits or more. */
static const double largest_harmless_condition = 128;

static bj_status factorize(const double *c, bj_factor *factor, bj_team *team)
{
    size_t n = factor->n;
    bool maybe_definite = true;
    for (size_t k = 0; k < n; k++)
        maybe_definite = maybe_definite && c[k + k * n] > 0;
    if (maybe_definite) {
        bj_factor_load(factor, bj_packed(c, n, n), team);
        bj_status status = bj_cholesky(factor, true, team);
        if (status != BJ_NOT_POSITIVE_DEFINITE)
            return status;
    }
    bj_factor_load(factor, bj_packed(c, n, n), team);
    return bj_bunch_parlett(factor, team);
}

/* Copies G with its positive columns first, and returns how many those are. */
static size_t sort_by_sign(const bj_factor *factor, double *g)
{
    size_t n = factor->n, positive = 0;
    for (size_t k = 0; k < n; k++)
        positive += !factor->negative[k];
    for (size_t k = 0, next[2] = {0, positive}; k < n; k++)
        memcpy(g + next[factor->negative[k]]++ * n, factor->g.data + k * n, n * sizeof *g);
    return positive;
}

/* What the iteration needs to know of G. */
typedef struct {
    size_t rows, positive;
    bj_wide scale, invariant;
} factor_shape;

/* Orthogonalizes the G that is held in the place of the solution's vectors. With 2 n rows, I rides
 * along below it. The last n rows come back. */
static bj_status orthogonalize(const bj_job *job, factor_shape g, bj_solution *solution,
                               double *tolerance)
{
    size_t n = solution->n;
    bj_iteration iteration = {0};
    bj_status status = bj_solution_start(job, BJ_J_JACOBI, g.positive, solution);
    if (!status)
        status =
            bj_iteration_make(job->team, &solution->options, &solution->plan, g.rows, &iteration);
    if (!status) {
        iteration.one_sided = true;
        iteration.panels.factor_rows = n;
        iteration.positive = g.positive;
        iteration.scale = g.scale;
        iteration.invariant = g.invariant;
        *tolerance = bj_iteration_tolerance(&iteration);
        bj_panels_load(&iteration.panels, 0, bj_packed(solution->vectors, solution->n, solution->n),
                       job->team);
        if (g.rows > n)
            bj_panels_load(&iteration.panels, n, bj_packed(NULL, n, n), job->team);
        status = bj_iterate(&iteration, &solution->history);
    }
    if (!status) {
        bj_panels_store(&iteration.panels, 0,
                        bj_packed(solution->vectors, solution->n, solution->n), job->team);
#pragma omp parallel for num_threads(job->team->threads)
        for (size_t k = 0; k < n; k++) {
            bj_wide size = bj_sum_of_squares(n, solution->vectors + k * n) / g.scale;
            solution->values[k] = k < g.positive ? size : -size;
        }
        if (g.rows > n)
            bj_panels_store(&iteration.panels, n,
                            bj_packed(solution->vectors, solution->n, solution->n), job->team);
    }
    bj_iteration_free(&iteration);
    return status;
}

/* Rounding perturbs each row of G in proportion to its length d, which moves an eigenvalue in
 * proportion to |D x|^2. */
static bool lost_digits(const bj_solution *solution, const double *d, bj_wide scale,
                        const bj_team *team)
{
    size_t n = solution->n;
    bool lost = false;
#pragma omp parallel for num_threads(team->threads) reduction(|| : lost)
    for (size_t k = 0; k < n; k++)
        lost = lost || !(bj_square(bj_weighted_norm(n, d, solution->vectors + k * n)) <
                         largest_harmless_condition * scale * fabsl(solution->values[k]));
    return lost;
}

static bj_status recover_vectors(bj_factor *factor, double tolerance, bj_team *team,
                                 bj_solution *solution)
{
    size_t n = solution->n;
    BJ_SCOPED bj_wide *lengths = bj_allocate(n, sizeof *lengths);
    BJ_SCOPED double *d = bj_allocate(n, sizeof *d);
    if (!lengths || !d)
        return BJ_OUT_OF_MEMORY;
    bj_factor_row_lengths(factor, d, team);
    bj_normalize_columns(bj_packed(solution->vectors, solution->n, solution->n), lengths, team);
    bj_status status =
        bj_complete_basis(lengths, bj_packed(solution->vectors, solution->n, solution->n), team);
    if (!status && factor->rank == n && solution->history.converged)
        status = bj_sharpen_by_dual(factor, d, solution->values, tolerance,
                                    bj_packed(solution->vectors, solution->n, solution->n), team);
    solution->doubtful = lost_digits(solution, d, factor->scale, team);
    return status ? status
                  : bj_scatter_rows(factor->rows,
                                    bj_packed(solution->vectors, solution->n, solution->n), team);
}

bj_status bj_j_jacobi(const bj_job *job, const double *c, bool vectors, bj_solution *solution)
{
    size_t n = solution->n;
    double tolerance = 0;
    bj_factor factor = {0};
    bj_status status = bj_factor_make(n, &factor);
    status = status ? status : factorize(c, &factor, job->team);
    status = status ? status : bj_solution_allocate_vectors(solution);
    if (!status) {
        factor_shape g = {n, sort_by_sign(&factor, solution->vectors), factor.scale,
                          bj_square(factor.scale) * bj_sum_of_squares(n * n, c)};
        status = orthogonalize(job, g, solution, &tolerance);
    }
    if (!status && vectors)
        status = recover_vectors(&factor, tolerance, job->team, solution);
    if (!vectors)
        bj_release(&solution->vectors);
    bj_factor_free(&factor);
    return status;
}

/* From lambda and x'Jx = +-1 to mu and x'Ax = 1. */
static void express_as_pencil(bj_solution *solution)
{
    size_t n = solution->n;
    for (size_t k = 0; k < n; k++) {
        solution->values[k] = 1 / solution->values[k];
        bj_wide factor = sqrtl(fabsl(solution->values[k]));
        for (size_t r = k * n; solution->vectors && r < (k + 1) * n; r++)
            solution->vectors[r] = (double)(solution->vectors[r] * factor);
    }
}

/* With A = G'G, the transformations that make G's columns orthogonal multiply up to X. */
bj_status bj_j_jacobi_with_signature(const bj_job *job, bool vectors, bj_solution *solution)
{
    size_t n = solution->n;
    double tolerance = 0;
    bj_factor factor = {0};
    bj_status status = bj_factor_make(n, &factor);
    if (!status)
        status = bj_factor_definite(&factor, job->pencil->b.matrix, "A", job->team, job->error);
    status = status ? status : bj_solution_allocate_vectors(solution);
    for (size_t k = 0; !status && k < n; k++)
        for (size_t r = 0; r < n; r++)
            solution->vectors[r + factor.rows[k] * n] = factor.g.data[k + r * n];
    factor_shape g = {vectors ? 2 * n : n, job->pencil->signature, .scale = factor.scale};
    bj_factor_free(&factor);

    if (!status)
        status = orthogonalize(job, g, solution, &tolerance);
    if (!vectors)
        bj_release(&solution->vectors);
    if (!status)
        express_as_pencil(solution);
    return status;
}
