#include "sweep/debts.h"

#include <stdlib.h>

#include "kernel/invert.h"
#include "matrix/dense.h"

/* The splitting costs a multiple of b^3 for blocks of order b, and saves 2 b^2 on each line. */
enum {
    SMALLEST_BLOCK = 8,
    LARGEST_BLOCK = 128,
    LINES_PER_INDEX = 32,
};

/* The most by which a factor or its inverse may raise the mean square of a rounding error. */
static const double largest_gain = 2;

static size_t largest_block(const bj_plan *plan)
{
    size_t largest = 0;
    for (size_t block = 0; block < plan->blocks; block++)
        largest = bj_max(largest, plan->orders[block]);
    return largest;
}

static bool gains_by_owing(const bj_iteration *iteration, size_t largest)
{
    const bj_plan *plan = iteration->plan;
    size_t lines = iteration->panels.rows + (iteration->one_sided ? 0 : plan->n);
    bool are_alike = largest * plan->blocks <= 2 * plan->n;
    return are_alike && SMALLEST_BLOCK <= largest && largest <= LARGEST_BLOCK &&
           lines >= LINES_PER_INDEX * largest;
}

static bj_matrix factor_of(const bj_debts *debts, size_t block)
{
    size_t order = debts->iteration->plan->orders[block];
    return bj_packed(debts->factors + block * debts->slot, order, order);
}

bj_status bj_debts_make(const bj_iteration *iteration, bj_debts *debts)
{
    const bj_plan *plan = iteration->plan;
    size_t largest = largest_block(plan);
    *debts = (bj_debts){iteration, .slot = bj_round_up(largest * largest, BJ_MAX_LANES)};
    if (!gains_by_owing(iteration, largest))
        return BJ_OK;
    debts->factors = bj_allocate(plan->blocks * debts->slot, sizeof *debts->factors);
    debts->owes = bj_allocate_zeros(plan->blocks, sizeof *debts->owes);
    BJ_NEED(debts->factors && debts->owes);
    for (size_t block = 0; block < plan->blocks; block++)
        bj_set_identity(factor_of(debts, block));
    return BJ_OK;
}

size_t bj_debts_memory(const bj_plan_size *size)
{
    size_t largest = bj_min(bj_min(size->pivot, LARGEST_BLOCK), 2 * size->n / LINES_PER_INDEX);
    return largest < SMALLEST_BLOCK ? 0 : bj_matrix_memory(2 * size->n, largest + 1);
}

void bj_debts_free(bj_debts *debts)
{
    free(debts->factors);
    free(debts->owes);
}

static bj_strided as_is(bj_matrix a)
{
    return (bj_strided){a.data, a.rows, 1, a.stride, false};
}

static bj_strided adjoint(bj_matrix a)
{
    return (bj_strided){a.data, a.columns, a.stride, 1, true};
}

static void multiply(const bj_debts *debts, bj_matrix left, bj_strided right, bj_matrix out)
{
    bj_multiplication product = {
        out.rows,
        out.columns,
        left.data,
        left.stride,
        {right},
        .out = out.data,
        .out_stride = out.stride,
    };
    bj_multiply(debts->iteration->team->kernels, &product);
}

/* The four blocks of a matrix of a pivot's order. */
typedef struct {
    bj_matrix ii, ij, ji, jj;
} quarters;

static quarters quarters_of(const bj_debts *debts, bj_pair pair, bj_scalar *data)
{
    size_t n_i = debts->iteration->plan->orders[pair.i];
    size_t n_j = debts->iteration->plan->orders[pair.j];
    bj_matrix a = bj_packed(data, n_i + n_j, n_i + n_j);
    return (quarters){bj_window(a, 0, 0, n_i, n_i), bj_window(a, 0, n_i, n_i, n_j),
                      bj_window(a, n_i, 0, n_j, n_i), bj_window(a, n_i, n_i, n_j, n_j)};
}

/* The block below the diagonal becomes F_j A_ji F_i'. */
static void transform_coupling(const bj_debts *debts, bj_matrix f_i, bj_matrix f_j, bj_matrix a_ji,
                               bj_scalar *scratch)
{
    bj_matrix half_done = bj_packed(scratch, a_ji.rows, a_ji.columns);
    multiply(debts, f_j, as_is(a_ji), half_done);
    multiply(debts, half_done, adjoint(f_i), a_ji);
}

void bj_debts_reveal(const bj_debts *debts, bj_pair pair, bj_scalar *a, bj_scalar *scratch)
{
    if (!debts->factors || !(debts->owes[pair.i] || debts->owes[pair.j]))
        return;
    quarters q = quarters_of(debts, pair, a);
    transform_coupling(debts, factor_of(debts, pair.i), factor_of(debts, pair.j), q.ji, scratch);
    bj_copy_adjoint(q.ji, q.ij);
}

static bool has_small_gain(bj_matrix a)
{
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (size_t k = 0; k < a.rows * a.columns; k++)
        sum += bj_abs2(a.data[k]);
    return sum <= largest_gain * (double)a.rows;
}

/* Inverts a factor, and returns whether it may be owed. */
static bool invert(const bj_debts *debts, bj_matrix factor, bj_matrix inverse, bj_scalar *scratch)
{
    bj_copy(factor, inverse);
    bj_invert_small(debts->iteration->team->kernels, factor.rows, inverse.data, scratch);
    return has_small_gain(factor) && has_small_gain(inverse);
}

/* Splits what is due into new factors and shears. If it fails, both are spoilt. */
static bool split(const bj_debts *debts, bj_pair pair, quarters due, bj_shears shears,
                  bj_matrix a_ji, bj_scalar *scratch)
{
    bj_matrix e_i = factor_of(debts, pair.i), e_j = factor_of(debts, pair.j);
    bj_matrix inverse_i = bj_packed(scratch, e_i.rows, e_i.rows);
    bj_matrix inverse_j = bj_packed(scratch + e_i.rows * e_i.rows, e_j.rows, e_j.rows);
    bj_matrix q = bj_packed(shears.q, e_i.rows, e_j.rows),
              p = bj_packed(shears.p, e_j.rows, e_i.rows);
    bj_scalar *spare = inverse_j.data + e_j.rows * e_j.rows;

    bj_copy(due.ii, e_i);
    if (!invert(debts, e_i, inverse_i, spare))
        return false;
    multiply(debts, inverse_i, as_is(due.ij), q);
    multiply(debts, due.ji, as_is(q), e_j);
    for (size_t c = 0; c < e_j.columns; c++)
        for (size_t r = 0; r < e_j.rows; r++)
            *bj_at(e_j, r, c) = *bj_at(due.jj, r, c) - *bj_at(e_j, r, c);
    if (!invert(debts, e_j, inverse_j, spare))
        return false;
    multiply(debts, inverse_j, as_is(due.ji), p);
    bj_copy_adjoint(q, bj_packed(shears.q_adjoint, q.columns, q.rows));
    bj_copy_adjoint(p, bj_packed(shears.p_adjoint, p.columns, p.rows));
    transform_coupling(debts, inverse_i, inverse_j, a_ji, spare);
    return true;
}

/* Some columns of W diag(E_i, E_j), which spoils those of W. An error in a factor is the same in
 * all that it multiplies, and does not average out. So where W is near I, E is rounded only once.
 */
static void find_due(const bj_debts *debts, bj_matrix w, size_t first, bj_matrix factor,
                     bj_matrix due)
{
    size_t order = factor.rows;
    bj_matrix left = bj_columns(w, first, order), out = bj_columns(due, first, order);
    bj_set_zero(out);
    for (size_t k = 0; k < order; k++) {
        if (bj_real(*bj_at(left, first + k, k)) < 0.5)
            continue;
        *bj_at(left, first + k, k) -= 1;
        for (size_t c = 0; c < order; c++)
            *bj_at(out, first + k, c) = *bj_at(factor, k, c);
    }
    bj_shear product = {out.rows, order, order, left.data, factor.data, .out = out.data};
    bj_apply_shear(debts->iteration->team->kernels, &product);
}

bj_shears bj_debts_renew(bj_debts *debts, bj_pair pair, bj_scalar *w, bj_scalar *a,
                         bj_scalar *scratch)
{
    if (!debts->factors || pair.i == pair.j)
        return (bj_shears){0};
    bj_matrix e_i = factor_of(debts, pair.i), e_j = factor_of(debts, pair.j);
    size_t n = e_i.rows + e_j.rows;
    bj_matrix step = bj_packed(w, n, n), due = bj_packed(scratch, n, n);
    find_due(debts, step, 0, e_i, due);
    find_due(debts, step, e_i.rows, e_j, due);

    size_t area = e_i.rows * e_j.rows;
    bj_shears shears = {w, w + area, w + 2 * area, w + 3 * area};
    bool is_split = split(debts, pair, quarters_of(debts, pair, due.data), shears,
                          quarters_of(debts, pair, a).ji, scratch + n * n);
    debts->owes[pair.i] = debts->owes[pair.j] = is_split;
    if (is_split)
        return shears;
    bj_copy(due, step);
    bj_set_identity(e_i);
    bj_set_identity(e_j);
    return (bj_shears){0};
}

bool bj_debts_call_in(bj_debts *debts, size_t block, bj_scalar *w)
{
    if (!debts->factors || !debts->owes[block])
        return false;
    bj_matrix factor = factor_of(debts, block);
    bj_copy(factor, bj_packed(w, factor.rows, factor.rows));
    bj_set_identity(factor);
    debts->owes[block] = false;
    return true;
}
