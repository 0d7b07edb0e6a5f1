#include "certify/member.h"

#include "certify/residual.h"
#include "factor/cholesky.h"
#include "matrix/product.h"

enum {
    STRIP = 96
};

/* Covers every underflow in a matrix whose entries are at most about 1. */
static const double underflows = 0x1p-400;

/* A power of two, at least the root of a coefficient's size. */
static bj_wide root_above(bj_wide coefficient)
{
    return coefficient != 0 ? bj_power_above(sqrtl(fabsl(coefficient))) : 0;
}

static void add_operand(bj_member *member, const bj_operand *operand, bj_wide coefficient,
                        double *factors, const bj_team *team)
{
    bj_matrix s = member->factor.g;
    bj_wide root = root_above(coefficient);
    if (root == 0)
        return;
    double mantissa = (double)(coefficient / (root * root));
    for (size_t r = 0; r < s.rows; r++)
        factors[r] = (double)(root * bj_weight(operand, r) / member->omega[r] *
                              (operand->matrix.data ? operand->scale[r] : 1));
#pragma omp parallel for num_threads(team->threads) schedule(static, 16)
    for (size_t c = 0; c < s.columns; c++) {
        if (!operand->matrix.data)
            *bj_at(s, c, c) += mantissa * factors[c] * factors[c];
        for (size_t r = c; operand->matrix.data && r < s.rows; r++)
            *bj_at(s, r, c) += mantissa * (*bj_at(operand->matrix, r, c) * factors[r] * factors[c]);
    }
    /* Three roundings, and a Gram matrix's low part. */
    member->error += 5 * BJ_UNIT_ROUNDOFF * operand->balance.norm + operand->error + underflows;
}

bj_status bj_member_make(const bj_pencil *pencil, bj_mix mix, double sign, const bj_team *team,
                         bj_member *member)
{
    size_t n = pencil->n;
    *member = (bj_member){pencil, .omega = bj_allocate(n, sizeof(bj_wide))};
    BJ_SCOPED double *factors = bj_allocate(n, sizeof *factors);
    BJ_NEED(member->omega && factors);
    BJ_TRY(bj_factor_make(n, &member->factor));
    bj_wide u = sign * bj_value_of(mix.u), v = sign * bj_value_of(mix.v);
    for (size_t r = 0; r < n; r++)
        member->omega[r] = bj_wide_larger(root_above(u) * bj_weight(&pencil->a, r),
                                          root_above(v) * bj_weight(&pencil->b, r));
    bj_set_zero(member->factor.g);
    add_operand(member, &pencil->a, u, factors, team);
    add_operand(member, &pencil->b, v, factors, team);
    bj_factor_reset(&member->factor, 1);
    return BJ_OK;
}

void bj_member_free(bj_member *member)
{
    bj_release(&member->omega);
    bj_factor_free(&member->factor);
}

/* A computed column over the member's omega: it is `length` times the unit vector that is left in
 * its place, up to `error`. */
typedef struct {
    bj_wide length, error;
} balanced_column;

static balanced_column balance(const bj_member *member, const bj_mixed_column *column, bj_scalar *x)
{
    const bj_pencil *pencil = member->pencil;
    bj_wide squares = 0, stretch = 0, floors = 0;
    for (size_t r = 0; r < pencil->n; r++) {
        bj_wide inverse = 1 / member->omega[r];
        bj_wide own = bj_wide_larger(column->root_u * bj_weight(&pencil->a, r),
                                     column->root_v * bj_weight(&pencil->b, r));
        squares += bj_wide_abs2(x[r]) * inverse * inverse;
        floors += BJ_PARTS * inverse * inverse;
        stretch = bj_wide_larger(stretch, own * inverse);
    }
    bj_wide length = sqrtl(squares);
    for (size_t r = 0; length > 0 && r < pencil->n; r++)
        x[r] = bj_scaled(x[r], 1 / (length * member->omega[r]));
    length *= column->scale;
    return (balanced_column){length,
                             BJ_MARGIN * (stretch * column->error + column->floor * sqrtl(floors) +
                                          2 * BJ_UNIT_ROUNDOFF * length)};
}

void bj_member_add_masses(bj_member *member, bj_matrix masses, const bj_column_facts *facts,
                          const bj_wide *weights, const bj_team *team)
{
    bj_matrix s = member->factor.g, w = masses;
    bj_wide squares = 0, errors = 0;
    for (size_t k = 0; k < w.columns; k++) {
        balanced_column column = balance(member, &facts[k].mass, bj_column(w, k));
        bj_wide root = sqrtl(weights[k]), length = BJ_MARGIN * root * column.length;
        bj_scale_vector(w.rows, bj_column(w, k), root * column.length);
        squares += length * length;
        errors += bj_square(root * column.error + 2 * BJ_UNIT_ROUNDOFF * length + underflows);
    }
#pragma omp parallel for num_threads(team->threads) schedule(dynamic)
    for (size_t c = 0; c < s.columns; c += STRIP) {
        size_t width = bj_min(STRIP, s.columns - c);
        bj_gemm(1, bj_rows(w, c, s.rows - c), BJ_AS_IS, bj_rows(w, c, width), BJ_ADJOINT, 1,
                bj_window(s, c, c, s.rows - c, width));
    }
    bj_wide before = BJ_MARGIN * (member->pencil->a.balance.norm + member->pencil->b.balance.norm);
    member->error += 2 * sqrtl(squares * errors) + errors + underflows +
                     bj_sum_error(w.columns + 2, BJ_UNIT_ROUNDOFF) * (squares + before);
}

/* What a factorization or a division errs by, next to the magnitudes in it. */
static double factoring_error(size_t n)
{
    return 2 * bj_sum_error(n + 4, BJ_UNIT_ROUNDOFF);
}

bj_status bj_member_prove_definite(bj_member *member, bj_team *team)
{
    bj_matrix s = member->factor.g;
    bj_wide trace = 0;
    for (size_t k = 0; k < s.rows; k++)
        trace += fabs(bj_real(*bj_at(s, k, k)));
    member->trace = BJ_MARGIN * trace;
    member->slack =
        BJ_MARGIN * (member->error + factoring_error(s.rows) * member->trace + underflows);
    /* The slack once more is far beyond the rounding of this subtraction. */
    for (size_t k = 0; k < s.rows; k++)
        *bj_at(s, k, k) -= (double)(3 * member->slack);
    return bj_cholesky(&member->factor, false, team);
}

/* If r = L z + d, then r'(L L' + slack I)^-1 r is at most |z|^2 + |d|^2 / slack. */
bj_status bj_member_bound_forms(const bj_member *member, bj_matrix residuals,
                                const bj_column_facts *facts, bj_team *team, bj_wide *forms)
{
    size_t n = residuals.rows;
    BJ_SCOPED balanced_column *columns = bj_allocate(residuals.columns, sizeof *columns);
    BJ_NEED(columns);
#pragma omp parallel for num_threads(team->threads)
    for (size_t k = 0; k < residuals.columns; k++)
        columns[k] = balance(member, &facts[k].residual, bj_column(residuals, k));
    BJ_TRY(bj_divide(BJ_LEFT, member->factor.g, BJ_AS_IS, residuals, team));
    for (size_t k = 0; k < residuals.columns; k++) {
        bj_wide z = columns[k].length * sqrtl(bj_sum_of_squares(n, bj_column(residuals, k)));
        bj_wide d = (factoring_error(n) * sqrtl(member->trace) + underflows) * z +
                    underflows * columns[k].length + columns[k].error;
        forms[k] = isfinite(z) ? BJ_MARGIN * (z * z + d * d / member->slack) : INFINITY;
    }
    return BJ_OK;
}

/* G J G' is no less than S if the shift covers all errors, so it has no more negative values. */
bj_status bj_member_count_negative(bj_member *member, double shift, bj_team *team, size_t *count)
{
    bj_factor *factor = &member->factor;
    size_t n = factor->n;
    for (size_t k = 0; k < n; k++)
        *bj_at(factor->g, k, k) += shift;
    *count = 0;
    bj_status status = bj_signed_cholesky(factor, team);
    if (status)
        return status == BJ_NOT_POSITIVE_DEFINITE ? BJ_OK : status;
    bj_wide squares = 0;
    for (size_t k = 0; k < n; k++)
        squares += bj_real(bj_dot(n - k, bj_at(factor->g, k, k), bj_at(factor->g, k, k)));
    bj_wide error = member->error + factoring_error(n) * squares + underflows;
    for (size_t k = 0; 2 * error <= shift && k < n; k++)
        *count += factor->negative[k];
    return BJ_OK;
}
