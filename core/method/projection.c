#include "method/projection.h"

/* Leaves room above for the division by an ill-conditioned L. */
static const double projection_top = 0x1p800;

static bj_status factor_gram(const bj_measurement *m, const uint32_t *columns, double shift,
                             bj_team *team, bj_projection *p)
{
    bj_matrix g = p->factor.g;
#pragma omp parallel for num_threads(team->threads) schedule(static, 16)
    for (size_t c = 0; c < g.columns; c++) {
        for (size_t r = 0; r < g.rows; r++)
            *bj_at(g, r, c) = r > c ? *bj_at(m->g, columns[r], columns[c]) * p->d[r] * p->d[c] : 0;
        *bj_at(g, c, c) = 1 + shift;
    }
    bj_factor_reset(&p->factor, 1);
    BJ_TRY(bj_cholesky(&p->factor, false, team));
    for (size_t k = 0; k < g.rows; k++)
        if (bj_abs2(*bj_at(g, k, k)) < 0x1p-50)
            return BJ_NOT_POSITIVE_DEFINITE;
    return BJ_OK;
}

/* A nearly singular G is shifted. The vectors that come of it are then closer to orthonormal. */
static bj_status factor_with_shifts(const bj_measurement *m, const uint32_t *columns, bj_team *team,
                                    bj_projection *p)
{
    bj_status status = factor_gram(m, columns, 0, team, p);
    if (status != BJ_NOT_POSITIVE_DEFINITE)
        return status;
    return factor_gram(m, columns, 0x1p-46 * (double)p->factor.n, team, p);
}

typedef struct {
    bj_wide of_f, of_g;
} column_factors;

static column_factors factors_of(const bj_column_facts *facts, bj_wide offset, bj_wide scale)
{
    return (column_factors){scale * facts->residual.scale, scale * (offset - facts->shift)};
}

static bj_wide largest_entry(const bj_measurement *m, size_t count, const uint32_t *columns,
                             const bj_wide *offsets, const double *d)
{
    bj_wide largest = 0;
    for (size_t c = 0; c < count; c++) {
        column_factors factors = factors_of(&m->facts[columns[c]], offsets[c], d[c]);
        largest = bj_wide_larger(largest, fabsl(factors.of_g / d[c]));
        for (size_t r = c; r < count; r++)
            largest = bj_wide_larger(largest, factors.of_f * d[r] *
                                                  bj_size(*bj_at(m->f, columns[r], columns[c])));
    }
    return largest;
}

bj_status bj_project(const bj_measurement *measurement, size_t count, const uint32_t *columns,
                     const bj_wide *offsets, bj_team *team, bj_projection *projection)
{
    const bj_measurement *m = measurement;
    bj_projection *p = projection;
    *p = (bj_projection){.d = bj_allocate(count, sizeof *p->d)};
    BJ_NEED(p->d);
    for (size_t c = 0; c < count; c++) {
        if (!(m->facts[columns[c]].g_diagonal > 0))
            return BJ_NOT_POSITIVE_DEFINITE;
        p->d[c] = (double)(1 / sqrtl(m->facts[columns[c]].g_diagonal));
    }
    BJ_TRY(bj_factor_make(count, &p->factor));
    BJ_TRY(factor_with_shifts(m, columns, team, p));

    BJ_TRY(bj_matrix_make(count, count, &p->matrix));
    p->scale = bj_scale_to(largest_entry(m, count, columns, offsets, p->d), projection_top);
#pragma omp parallel for num_threads(team->threads) schedule(static, 16)
    for (size_t c = 0; c < count; c++) {
        size_t k = columns[c];
        column_factors factors = factors_of(&m->facts[k], offsets[c], p->scale * p->d[c]);
        for (size_t r = c; r < count; r++)
            *bj_at(p->matrix, r, c) =
                bj_scaled(*bj_at(m->f, columns[r], k), factors.of_f * p->d[r]) +
                bj_scaled(*bj_at(m->g, columns[r], k), factors.of_g * p->d[r]);
    }
    BJ_TRY(bj_divide_both_sides(p->factor.g, p->matrix, team));
    return bj_largest_entry(p->matrix, team) <= BJ_TOP ? BJ_OK : BJ_NUMERICAL_FAILURE;
}

size_t bj_projection_memory(size_t count)
{
    return bj_factor_memory(count) + bj_matrix_memory(count, count);
}

void bj_projection_free(bj_projection *projection)
{
    bj_matrix_free(&projection->matrix);
    bj_factor_free(&projection->factor);
    bj_release(&projection->d);
}
