#include "method/reduction.h"

/* Leaves room above for the division by an ill-conditioned L. */
static const double reduction_top = 0x1p800;

/* Below this grading of N, pivots are better chosen to reveal the rank of C. */
static const double marked_grading = 0x1p10;

static bool is_marked(const bj_operand *operand, size_t n)
{
    for (size_t k = 0; k < n; k++)
        if (operand->weights[k] * marked_grading < BJ_TOP_WEIGHT)
            return true;
    return false;
}

/* What takes a row of the operand's matrix to the pencil's coordinates. */
static bj_wide *row_factors(const bj_pencil *pencil)
{
    bj_wide *factors = bj_allocate(pencil->n, sizeof *factors);
    for (size_t k = 0; factors && k < pencil->n; k++)
        factors[k] = ldexpl(pencil->a.table ? pencil->a.table->scales[k] : 1, pencil->exponents[k]);
    return factors;
}

bj_status bj_factor_metric(const bj_pencil *pencil, double shift, bj_team *team, bj_factor *factor)
{
    size_t n = pencil->n;
    BJ_SCOPED bj_wide *factors = row_factors(pencil);
    BJ_NEED(factors);
    if (!factor->g.data)
        BJ_TRY(bj_factor_make(n, factor));
#pragma omp parallel for num_threads(team->threads) schedule(static, 16)
    for (size_t c = 0; c < n; c++) {
        bj_wide p = pencil->p * factors[c], q = pencil->q * factors[c];
        bj_set_zero(bj_window(factor->g, 0, c, c, 1));
        for (size_t r = c; r < n; r++) {
            bj_scalar a = *bj_at(pencil->a.matrix, r, c), b = *bj_at(pencil->b.matrix, r, c);
            *bj_at(factor->g, r, c) =
                bj_scalar_of((double)((p * bj_real(a) + q * bj_real(b)) * factors[r]),
                             (double)((p * bj_imaginary(a) + q * bj_imaginary(b)) * factors[r]));
        }
        *bj_at(factor->g, c, c) += shift;
    }
    bj_factor_reset(factor, 1);
    /* Dividing by L mixes earlier rows into later ones. With N's small rows first, M keeps N's
     * grading. */
    const bj_operand *numerator = bj_numerator(pencil);
    factor->units = is_marked(numerator, n) ? numerator->weights : NULL;
    return bj_cholesky(factor, true, team);
}

/* Returns the scale. No entry of N exceeds the square of its largest weight. */
static bj_wide load_numerator(const bj_pencil *pencil, const bj_wide *factors, const uint32_t *rows,
                              bj_matrix m, const bj_team *team)
{
    const bj_operand *numerator = bj_numerator(pencil);
    bj_wide scale = bj_scale_to(bj_square(numerator->unit * BJ_TOP_WEIGHT), reduction_top);
#pragma omp parallel for num_threads(team->threads) schedule(static, 16)
    for (size_t c = 0; c < m.columns; c++) {
        size_t column = rows ? rows[c] : c;
        bj_wide factor = scale * factors[column];
        for (size_t r = c; r < m.rows; r++) {
            size_t row = rows ? rows[r] : r;
            *bj_at(m, r, c) =
                bj_scaled(*bj_at(numerator->matrix, row, column), factor * factors[row]);
        }
    }
    return scale;
}

bj_status bj_reduce(const bj_pencil *pencil, bj_team *team, bj_reduction *reduction)
{
    reduction->matrix = pencil->a.matrix;
    reduction->scale = 1;
    if (bj_is_standard(pencil) && !pencil->a.table)
        return BJ_OK;
    BJ_SCOPED bj_wide *factors = row_factors(pencil);
    BJ_NEED(factors);
    BJ_TRY(bj_matrix_make(pencil->n, pencil->n, &reduction->storage));
    bj_matrix m = reduction->matrix = reduction->storage;
    reduction->scale = load_numerator(pencil, factors, reduction->metric.rows, m, team);
    if (bj_is_standard(pencil)) {
        bj_mirror_lower(m, team);
        return BJ_OK;
    }
    BJ_TRY(bj_divide_both_sides(reduction->metric.g, m, team));
    return bj_largest_entry(m, team) <= BJ_TOP ? BJ_OK : BJ_NUMERICAL_FAILURE;
}

size_t bj_reduction_memory(size_t n)
{
    return bj_factor_memory(n) + bj_matrix_memory(n, n);
}

void bj_reduction_free(bj_reduction *reduction)
{
    bj_matrix_free(&reduction->storage);
    bj_factor_free(&reduction->metric);
    *reduction = (bj_reduction){0};
}

bj_status bj_reduce_images(const bj_reduction *reduction, bj_matrix r, bj_team *team)
{
    if (!reduction->metric.g.data)
        return BJ_OK;
    BJ_SCOPED uint32_t *places = bj_allocate(r.rows, sizeof *places);
    BJ_NEED(places);
    for (uint32_t k = 0; k < r.rows; k++)
        places[reduction->metric.rows[k]] = k;
    BJ_TRY(bj_scatter_rows(places, r, team));
    return bj_divide(BJ_LEFT, reduction->metric.g, BJ_AS_IS, r, team);
}

bj_status bj_restore_vectors(const bj_reduction *reduction, bj_matrix y, bj_team *team)
{
    if (!reduction->metric.g.data)
        return BJ_OK;
    BJ_TRY(bj_divide(BJ_LEFT, reduction->metric.g, BJ_ADJOINT, y, team));
    return bj_scatter_rows(reduction->metric.rows, y, team);
}

bj_status bj_reduction_undo(const bj_reduction *reduction, bj_basis *basis, bj_team *team)
{
    for (size_t k = 0; k < basis->n; k++)
        basis->values[k] /= reduction->scale;
    return basis->x.data ? bj_restore_vectors(reduction, basis->x, team) : BJ_OK;
}
