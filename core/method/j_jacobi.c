#include "method/j_jacobi.h"

#include "basis/complete.h"
#include "factor/bunch_parlett.h"
#include "factor/cholesky.h"
#include "factor/dual.h"
#include "factor/pivoted_qr.h"

static bj_status factorize(bj_matrix a, bj_factor *factor, bj_team *team)
{
    bool maybe_definite = true;
    for (size_t k = 0; k < a.rows; k++)
        maybe_definite = maybe_definite && bj_real(*bj_at(a, k, k)) > 0;
    if (maybe_definite) {
        bj_factor_load(factor, a, team);
        bj_status status = bj_cholesky(factor, true, team);
        if (status != BJ_NOT_POSITIVE_DEFINITE)
            return status;
    }
    bj_factor_load(factor, a, team);
    return bj_bunch_parlett(factor, team);
}

/* Copies G with its positive columns first, and returns how many those are. */
static size_t sort_by_sign(const bj_factor *factor, bj_matrix g)
{
    size_t positive = 0;
    for (size_t k = 0; k < factor->n; k++)
        positive += !factor->negative[k];
    for (size_t k = 0, next[2] = {0, positive}; k < factor->n; k++)
        bj_copy(bj_columns(factor->g, k, 1), bj_columns(g, next[factor->negative[k]]++, 1));
    return positive;
}

/* What the iteration needs to know of G. */
typedef struct {
    size_t rows, positive;
    bj_wide scale, invariant;
} factor_shape;

/* Orthogonalizes the G that is held in the place of the vectors. With 2 n rows, I rides along below
 * it. The last n rows come back. */
static bj_status orthogonalize(bj_one_sided *run, factor_shape g, double *tolerance)
{
    bj_team *team = run->work->team;
    bj_course *course = run->course;
    bj_matrix x = run->basis->x;
    size_t n = x.rows;
    BJ_OWNED(bj_iteration) iteration = {0};
    BJ_TRY(bj_course_start(run->work, BJ_J_JACOBI, n, g.positive, course));
    BJ_TRY(bj_iteration_make(team, &course->options, &course->plan, g.rows, &iteration));
    iteration.one_sided = true;
    iteration.panels.factor_rows = n;
    iteration.positive = g.positive;
    iteration.scale = g.scale;
    iteration.invariant = g.invariant;
    *tolerance = bj_iteration_tolerance(&iteration);
    bj_panels_load(&iteration.panels, 0, x, team);
    if (g.rows > n)
        bj_panels_load(&iteration.panels, n, bj_packed(NULL, n, n), team);
    BJ_TRY(bj_iterate(&iteration, &course->history));

    bj_panels_store(&iteration.panels, 0, x, team);
#pragma omp parallel for num_threads(team->threads)
    for (size_t k = 0; k < n; k++) {
        bj_wide size = bj_sum_of_squares(n, bj_column(x, k)) / g.scale;
        run->basis->values[k] = k < g.positive ? size : -size;
    }
    if (g.rows > n)
        bj_panels_store(&iteration.panels, n, x, team);
    return BJ_OK;
}

/* Rounding perturbs each row of G in proportion to its length d, which moves an eigenvalue in
 * proportion to |D x|^2. */
static bj_wide worst_condition(const bj_basis *basis, const double *d, bj_wide scale,
                               const bj_team *team)
{
    bj_wide worst = 0;
#pragma omp parallel for num_threads(team->threads) reduction(max : worst)
    for (size_t k = 0; k < basis->n; k++) {
        bj_wide moved = bj_square(bj_weighted_norm(basis->n, d, bj_column(basis->x, k)));
        bj_wide size = scale * fabsl(basis->values[k]);
        worst = bj_wide_larger(size > 0 ? moved / size : INFINITY, worst);
    }
    return worst;
}

static bj_status recover_vectors(bj_one_sided *run, bj_factor *factor, double tolerance)
{
    bj_team *team = run->work->team;
    bj_basis *basis = run->basis;
    BJ_SCOPED bj_wide *lengths = bj_allocate(basis->n, sizeof *lengths);
    BJ_SCOPED double *d = bj_allocate(basis->n, sizeof *d);
    BJ_NEED(lengths && d);
    bj_factor_row_lengths(factor, d, team);
    bj_normalize_columns(basis->x, lengths, team);
    BJ_TRY(bj_complete_basis(lengths, basis->x, team));
    if (factor->rank == basis->n && run->course->history.converged)
        BJ_TRY(bj_sharpen_by_dual(factor, d, basis->values, tolerance, basis->x, team));
    run->condition = worst_condition(basis, d, factor->scale, team);
    return bj_scatter_rows(factor->rows, basis->x, team);
}

static bj_status solve_factored(bj_one_sided *run, bj_factor *factor, bj_wide invariant)
{
    double tolerance = 0;
    BJ_TRY(bj_basis_allocate_vectors(run->basis));
    factor_shape g = {factor->n, sort_by_sign(factor, run->basis->x), factor->scale, invariant};
    BJ_TRY(orthogonalize(run, g, &tolerance));
    if (run->vectors)
        return recover_vectors(run, factor, tolerance);
    bj_matrix_free(&run->basis->x);
    return BJ_OK;
}

bj_status bj_j_jacobi(bj_one_sided *run, bj_matrix a)
{
    BJ_OWNED(bj_factor) factor = {0};
    BJ_TRY(bj_factor_make(a.rows, &factor));
    BJ_TRY(factorize(a, &factor, run->work->team));
    bj_wide squares = 0;
    for (size_t c = 0; c < a.columns; c++)
        squares += bj_sum_of_squares(a.rows, bj_column(a, c));
    return solve_factored(run, &factor, bj_square(factor.scale) * squares);
}

bj_status bj_j_jacobi_of_table(bj_one_sided *run, const bj_table *table)
{
    BJ_OWNED(bj_factor) factor = {0};
    BJ_TRY(bj_factor_make(table->columns, &factor));
    BJ_TRY(bj_factor_gram(table->high, table->scales, &factor, run->work->team));
    return solve_factored(run, &factor, 0);
}

/* From lambda and x'Jx = +-1 to mu and x'Ax = 1, in the pencil's coordinates. */
static void express_as_pencil(const bj_pencil *pencil, bj_basis *basis)
{
    for (size_t k = 0; k < basis->n; k++) {
        basis->values[k] = 1 / basis->values[k];
        bj_wide factor = sqrtl(fabsl(basis->values[k]));
        for (size_t r = 0; basis->x.data && r < basis->n; r++)
            *bj_at(basis->x, r, k) =
                bj_scaled(*bj_at(basis->x, r, k), factor / ldexp(1, pencil->exponents[r]));
    }
}

/* With A = G'G, the transformations that make G's columns orthogonal multiply up to X. */
bj_status bj_j_jacobi_with_signature(bj_one_sided *run, const bj_pencil *pencil)
{
    size_t n = pencil->n;
    bj_basis *basis = run->basis;
    double tolerance = 0;
    BJ_OWNED(bj_factor) factor = {0};
    BJ_TRY(bj_factor_make(n, &factor));
    BJ_TRY(bj_factor_definite(&factor, pencil->a.matrix, "A", run->work->team, run->work->error));
    BJ_TRY(bj_basis_allocate_vectors(basis));
    for (size_t k = 0; k < n; k++)
        for (size_t r = 0; r < n; r++)
            *bj_at(basis->x, r, factor.rows[k]) = bj_conj(*bj_at(factor.g, k, r));
    factor_shape g = {run->vectors ? 2 * n : n, pencil->signature, .scale = factor.scale};
    bj_factor_free(&factor);

    BJ_TRY(orthogonalize(run, g, &tolerance));
    if (!run->vectors)
        bj_matrix_free(&basis->x);
    express_as_pencil(pencil, basis);
    return BJ_OK;
}

/* With a signature the panels are twice as tall, but the factor is gone by then. */
size_t bj_j_jacobi_memory(const bj_options *options, size_t n, size_t rows, const bj_team *team)
{
    bj_plan_size size = bj_plan_size_for(options, n);
    size_t sweeping = bj_max(bj_iterate_memory(&size, n, team),
                             bj_iterate_memory(&size, 2 * n, team) - bj_factor_memory(n));
    size_t finishing = bj_max(bj_completion_memory(n, n), bj_dual_memory(n));
    size_t with_vectors =
        bj_matrix_memory(n, n) + bj_plan_memory(&size) + bj_max(sweeping, finishing);
    return bj_factor_memory(n) + bj_max(with_vectors, rows ? bj_gram_factor_memory(rows, n) : 0);
}
