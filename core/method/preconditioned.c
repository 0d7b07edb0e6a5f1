/* Mixed-precision Jacobi after Higham, Tisseur, Webb and Zhou, with the extra precision from GEMM.
 *
 * If X is close to an eigenbasis, S = X'AX is diagonal but for entries that are small next to their
 * own diagonal. Rounding such a matrix keeps its eigenvalues to the last digits, and so do Jacobi
 * sweeps. Where X was too poor for that, the sweeps have improved it, and the round is repeated. */
#include "basis/eigenbasis.h"
#include "method/methods.h"
#include "support/fail.h"
#include "support/memory.h"

enum {
    MAX_ROUNDS = 8
};

/* About x'Ax / |D x|^2 for a null vector that is rounded to doubles. No basis does better. */
static const double rounding_floor = 0x1p-88;

typedef enum {
    RESOLVED,
    AT_THE_FLOOR,
    UNRESOLVED,
} verdict;

bj_status bj_approximate(const bj_job *job, const double *c, bj_solution *solution)
{
    bj_status status = bj_solution_allocate_vectors(solution);
    return status
               ? status
               : bj_eigenbasis(bj_packed(c, solution->n, solution->n), solution->values,
                               bj_packed(solution->vectors, solution->n, solution->n), job->team);
}

/* Multiplies the form by `weights` on both sides, and by a scale up to `top`, which it returns. */
static bj_wide unbalance(bj_congruence *s, const bj_wide *weights, double top, const bj_team *team)
{
    size_t n = s->n;
    bj_wide heaviest = 0;
    for (size_t j = 0; j < n; j++)
        heaviest = bj_wide_larger(heaviest, weights[j]);
    bj_wide scale = top == 1 ? 1 : bj_scale_to(bj_square(heaviest), top);
#pragma omp parallel for num_threads(team->threads) schedule(static, 16)
    for (size_t j = 0; j < n; j++) {
        bj_wide weight = scale * weights[j];
        for (size_t i = j; i < n; i++)
            s->form[i + j * n] = (double)(s->form[i + j * n] * weights[i] * weight);
    }
    return scale;
}

/* Factors X'BX, scaled to a unit diagonal, as L L', and scales X to match. */
static bj_status factor_mass(const bj_job *job, bj_solution *solution, bj_wide *lengths,
                             bj_factor *factor)
{
    size_t n = solution->n;
    bj_congruence m = {0};
    bj_status status =
        bj_congruence_form(n, &job->pencil->b, solution->vectors, NULL, BJ_TO_SOLVE, job->team, &m);
    bj_release(&m.image);
    status = status ? status : bj_factor_make(n, factor);
    if (!status) {
        for (size_t j = 0; j < n; j++) {
            lengths[j] = m.c[j] * sqrtl(m.form[j + j * n]);
            m.c[j] /= lengths[j];
        }
        (void)unbalance(&m, m.c, 1, job->team);
        bj_copy(bj_packed(m.form, n, n), factor->g);
        bj_factor_reset(factor, 1);
        status = bj_cholesky(factor, false, job->team);
    }
    bj_congruence_free(&m);
    return status;
}

/* Since the columns come by rising eigenvalue, dividing by L mixes into each only smaller ones,
 * and S keeps its grading. */
static bj_status remove_mass(const bj_factor *factor, const bj_wide *lengths, double *s, double *x,
                             bj_team *team)
{
    size_t n = factor->n;
    for (size_t j = 0; j < n; j++)
        for (size_t r = 0; r < n; r++)
            x[r + j * n] = (double)(x[r + j * n] / lengths[j]);
    bj_status status = bj_divide_both_sides(factor->g, bj_packed(s, n, n), team);
    return status ? status : bj_divide(BJ_RIGHT, factor->g, BJ_ADJOINT, bj_packed(x, n, n), team);
}

/* Leaves in `s->form` the standard problem that the pencil is in the basis X, times `scale`. */
static bj_status change_basis(const bj_job *job, bj_solution *solution, bj_congruence *s,
                              bj_wide *scale)
{
    size_t n = solution->n;
    bool has_b = bj_pencil_b(job->pencil);
    bj_factor mass = {0};
    BJ_SCOPED bj_wide *lengths = bj_allocate(n, sizeof *lengths);
    if (!lengths)
        return BJ_OUT_OF_MEMORY;
    bj_status status = has_b ? factor_mass(job, solution, lengths, &mass) : BJ_OK;
    if (!status)
        status = bj_congruence_form(n, &job->pencil->a, solution->vectors, solution->values,
                                    BJ_TO_SOLVE, job->team, s);
    bj_release(&s->image);
    if (!status) {
        for (size_t j = 0; j < n; j++)
            s->c[j] /= has_b ? lengths[j] : s->x_lengths[j];
        *scale = unbalance(s, s->c, has_b ? BJ_TOP / 0x1p64 : BJ_TOP, job->team);
    }
    if (!status && has_b)
        status = remove_mass(&mass, lengths, s->form, solution->vectors, job->team);
    bj_factor_free(&mass);
    return status;
}

/* A column of S is unresolved if its diagonal does not dominate it, or is much smaller than the
 * precision was chosen for. */
static verdict judge(const bj_congruence *s, const bj_wide *expected, bj_wide scale,
                     double *inverse_roots, const bj_team *team)
{
    size_t n = s->n;
    verdict worst = RESOLVED;
    for (size_t k = 0; k < n; k++)
        inverse_roots[k] = 1 / sqrt(fabs(s->form[k + k * n]) + DBL_MIN);
#pragma omp parallel for num_threads(team->threads) schedule(static, 16) reduction(max : worst)
    for (size_t j = 0; j < n; j++) {
        double coupling = 0;
        for (size_t i = j + 1; i < n; i++) {
            double scaled = s->form[i + j * n] * inverse_roots[i] * inverse_roots[j];
            coupling += scaled * scaled;
        }
        bj_wide size = fabs(s->form[j + j * n]) / scale;
        if (worst != UNRESOLVED && (coupling > 0x1p-4 || 16 * size < fabsl(expected[j])))
            worst = size > rounding_floor * bj_square(s->c[j]) ? UNRESOLVED : AT_THE_FLOOR;
    }
    return worst;
}

static bj_status run_round(const bj_job *job, bj_solution *solution, verdict *found)
{
    size_t n = solution->n;
    bj_congruence s = {0};
    bj_iteration iteration = {0};
    bj_wide scale = 1;
    BJ_SCOPED double *scratch = bj_allocate(n, sizeof *scratch);
    bj_status status = scratch ? bj_solution_sort(solution, BJ_BY_MAGNITUDE) : BJ_OUT_OF_MEMORY;
    status = status ? status : change_basis(job, solution, &s, &scale);
    if (!status) {
        *found = judge(&s, solution->values, scale, scratch, job->team);
        bool vectors = *found != RESOLVED || job->options->vectors || job->options->certify;
        status = bj_iteration_make(job->team, &solution->options, &solution->plan, vectors ? n : 0,
                                   &iteration);
    }
    if (!status) {
        iteration.scale = scale;
        bj_tiles_load(&iteration.tiles, bj_packed(s.form, n, n), 1, job->team);
    }
    bj_congruence_free(&s);
    status = status ? status : bj_sweep_two_sided(&iteration, solution);
    bj_iteration_free(&iteration);
    return status;
}

bj_status bj_refine(const bj_job *job, bj_solution *solution)
{
    bj_status status = bj_solution_start(job, BJ_PRECONDITIONED, solution->n, solution);
    verdict found = UNRESOLVED;
    for (int round = 0; !status && round < MAX_ROUNDS; round++) {
        status = run_round(job, solution, &found);
        /* Only from the second round on is the precision chosen from accurate eigenvalues. */
        if (found <= (round ? AT_THE_FLOOR : RESOLVED) || !solution->history.converged)
            break;
    }
    solution->doubtful = found != RESOLVED;
    if (status == BJ_NOT_POSITIVE_DEFINITE)
        return bj_fail(job->error, status,
                       "%s is not positive definite to working precision: its last pivot, %zu, is "
                       "positive only by rounding",
                       job->pencil->reciprocal ? "A" : "B", solution->n);
    return status;
}
