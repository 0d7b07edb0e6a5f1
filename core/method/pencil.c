#include "method/pencil.h"

#include <stdlib.h>

#include "kernel/kernels.h"

/* Leaves room above for the division by an ill-conditioned L. */
static const double reduction_top = 0x1p800;

bj_status bj_pencil_make(const bj_problem *problem, const bj_team *team, bj_pencil *pencil)
{
    size_t n = problem->n;
    const double *a = problem->a, *b = problem->b;
    *pencil = (bj_pencil){n, .reciprocal = problem->has_signature, .signature = problem->signature};
    if (pencil->reciprocal) {
        b = a;
        a = pencil->j = bj_allocate_zeros(n * n, sizeof *pencil->j);
        if (!pencil->j)
            return BJ_OUT_OF_MEMORY;
        for (size_t k = 0; k < n; k++)
            pencil->j[k + k * n] = k < problem->signature ? 1 : -1;
    }
    bj_status status = bj_balance(bj_packed(a, n, n), team, &pencil->a);
    return status || !b ? status : bj_balance(bj_packed(b, n, n), team, &pencil->b);
}

void bj_pencil_free(bj_pencil *pencil)
{
    bj_balanced_free(&pencil->a);
    bj_balanced_free(&pencil->b);
    free(pencil->j);
}

static void shorten_rows(const bj_pencil *pencil, bj_reduction *reduction)
{
    size_t n = pencil->n;
    bj_factor *factor = &reduction->factor;
    bj_wide unscale = 1 / sqrtl(factor->scale);
    for (size_t k = 0; k < n; k++)
        reduction->inverse_lengths[k] =
            (double)(1 / bj_power_above(sqrt(pencil->b.matrix.data[factor->rows[k] * (n + 1)])));
    for (size_t c = 0; c < n; c++)
        for (size_t r = c; r < n; r++)
            factor->g.data[r + c * n] =
                (double)(unscale * factor->g.data[r + c * n] * reduction->inverse_lengths[r]);
}

static bj_wide scaled_entry(const bj_pencil *pencil, const bj_reduction *reduction, size_t r,
                            size_t c)
{
    const uint32_t *rows = reduction->factor.rows;
    return (bj_wide)pencil->a.matrix.data[rows[r] + rows[c] * pencil->n] *
           reduction->inverse_lengths[r] * reduction->inverse_lengths[c];
}

static void permute_and_scale(const bj_pencil *pencil, bj_reduction *reduction)
{
    size_t n = pencil->n;
    bj_wide largest = 0;
    for (size_t c = 0; c < n; c++)
        for (size_t r = c; r < n; r++)
            largest = bj_wide_larger(largest, fabsl(scaled_entry(pencil, reduction, r, c)));
    reduction->scale = bj_scale_to(largest, reduction_top);
    for (size_t c = 0; c < n; c++)
        for (size_t r = c; r < n; r++)
            reduction->storage[r + c * n] =
                (double)(reduction->scale * scaled_entry(pencil, reduction, r, c));
}

bj_status bj_reduce(const bj_pencil *pencil, bj_team *team, bj_reduction *reduction,
                    bj_error *error)
{
    size_t n = pencil->n;
    *reduction = (bj_reduction){n, pencil->a.matrix.data, .scale = 1};
    if (!bj_pencil_b(pencil))
        return BJ_OK;
    reduction->c = reduction->storage = bj_allocate(n * n, sizeof(double));
    reduction->inverse_lengths = bj_allocate(n, sizeof(double));
    if (!reduction->storage || !reduction->inverse_lengths || bj_factor_make(n, &reduction->factor))
        return BJ_OUT_OF_MEMORY;
    /* Dividing by L mixes earlier rows into later ones. With A's small rows first, C keeps A's
     * grading. */
    reduction->factor.units = pencil->a.d;
    bj_status status = bj_factor_definite(&reduction->factor, pencil->b.matrix,
                                          pencil->reciprocal ? "A" : "B", team, error);
    if (status)
        return status;
    shorten_rows(pencil, reduction);
    permute_and_scale(pencil, reduction);
    status = bj_divide_both_sides(reduction->factor.g, bj_packed(reduction->storage, n, n), team);
    return status || bj_largest_entry(bj_packed(reduction->c, n, n), team) <= BJ_TOP
               ? status
               : BJ_NUMERICAL_FAILURE;
}

void bj_reduction_free(bj_reduction *reduction)
{
    free(reduction->storage);
    free(reduction->inverse_lengths);
    bj_factor_free(&reduction->factor);
    *reduction = (bj_reduction){0};
}

bj_status bj_reduction_undo(const bj_reduction *reduction, bj_wide *values, double *vectors,
                            bj_team *team)
{
    size_t n = reduction->n;
    for (size_t k = 0; k < n; k++)
        values[k] /= reduction->scale;
    if (!reduction->storage || !vectors)
        return BJ_OK;
    bj_status status =
        bj_divide(BJ_LEFT, reduction->factor.g, BJ_ADJOINT, bj_packed(vectors, n, n), team);
    for (size_t c = 0; c < n; c++)
        team->kernels->rescale(n, vectors + c * n, reduction->inverse_lengths, 1, vectors + c * n);
    return status ? status
                  : bj_scatter_rows(reduction->factor.rows, bj_packed(vectors, n, n), team);
}
