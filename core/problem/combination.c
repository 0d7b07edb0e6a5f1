#include "problem/combination.h"

enum {
    MAX_TRIALS = 40
};

/* Without a shift the small eigenvalues keep their digits from the start, so a worse pivot will do.
 */
static const double good_pivot = 0x1p-24, good_unshifted_pivot = 0x1p-36;

bj_status bj_try_combination(bj_pencil *pencil, bj_wide p, bj_wide q, double shift, bj_team *team,
                             bj_factor *factor, bj_trial *trial)
{
    bj_pencil_choose(pencil, p, q);
    bj_status status = bj_factor_metric(pencil, shift, team, factor);
    if (status != BJ_NOT_POSITIVE_DEFINITE)
        BJ_TRY(status);
    size_t step = status ? factor->rank : 0;
    for (size_t k = 0; !status && k < pencil->n; k++)
        step = bj_size(*bj_at(factor->g, k, k)) < bj_size(*bj_at(factor->g, step, step)) ? k : step;
    double entry = bj_real(*bj_at(factor->g, step, step));
    *trial = (bj_trial){p, q, status ? fmin(entry, 0) : entry * entry, step, factor->rows[step]};
    return BJ_OK;
}

/* Of the vector x that has x'Cx equal to the trial's pivot. */
static bj_wide form_of(const bj_pencil *pencil, bj_matrix a, const uint32_t *rows, bj_matrix x)
{
    bj_wide sum = 0;
    for (size_t c = 0; c < x.rows; c++) {
        bj_wide real = 0, imaginary = 0;
        for (size_t r = 0; r < x.rows; r++) {
            bj_scalar entry = *bj_at(a, rows[r], rows[c]), y = x.data[r];
            bj_wide scale = ldexp(1, pencil->exponents[rows[r]]);
            real += scale * ((bj_wide)bj_real(y) * bj_real(entry) +
                             (bj_wide)bj_imaginary(y) * bj_imaginary(entry));
            imaginary += scale * ((bj_wide)bj_real(y) * bj_imaginary(entry) -
                                  (bj_wide)bj_imaginary(y) * bj_real(entry));
        }
        sum += ldexpl(real * bj_real(x.data[c]) - imaginary * bj_imaginary(x.data[c]),
                      pencil->exponents[rows[c]]);
    }
    return sum;
}

/* The q that may still serve. */
typedef struct {
    bj_wide low, high;
} range;

static bj_status rule_out(const bj_pencil *pencil, const bj_factor *factor, bj_trial trial,
                          range *left)
{
    size_t k = trial.step;
    BJ_OWNED(bj_matrix) x = {0};
    BJ_TRY(bj_matrix_make(k + 1, 1, &x));
    for (size_t c = 0; c < k; c++)
        x.data[c] = -bj_conj(*bj_at(factor->g, k, c));
    x.data[k] = 1;
    if (k)
        bj_trsm(BJ_LEFT, bj_window(factor->g, 0, 0, k, k), BJ_ADJOINT, bj_rows(x, 0, k));
    bj_wide a = trial.p * form_of(pencil, pencil->a.matrix, factor->rows, x);
    bj_wide b = form_of(pencil, pencil->b.matrix, factor->rows, x);
    if (b > 0)
        left->low = bj_wide_larger(-a / b, trial.q);
    else if (b < 0)
        left->high = bj_wide_smaller(-a / b, trial.q);
    else
        left->low = left->high;
    return BJ_OK;
}

/* The geometric mean of a_kk / b_kk, which lies among the eigenvalues. */
static bj_wide typical_eigenvalue(const bj_pencil *pencil)
{
    long sum = 0, count = 0;
    for (size_t k = 0; k < pencil->n; k++) {
        double a = bj_size(*bj_at(pencil->a.matrix, k, k)),
               b = bj_size(*bj_at(pencil->b.matrix, k, k));
        sum += a > 0 && b > 0 ? ilogb(a) - ilogb(b) : 0;
        count += a > 0 && b > 0;
    }
    if (count)
        return ldexpl(1, (int)(sum / count));
    return bj_power_above(bj_largest_entry(pencil->a.matrix, NULL)) /
           bj_power_above(bj_largest_entry(pencil->b.matrix, NULL));
}

static bj_wide next_guess(range left, bj_wide stride)
{
    bj_wide guess = (left.low + left.high) / 2;
    if (isinf(left.high))
        guess = left.low + bj_wide_larger(fabsl(left.low), stride);
    else if (isinf(left.low))
        guess = left.high - bj_wide_larger(fabsl(left.high), stride);
    else if (left.low * left.high > 0)
        guess = copysignl(sqrtl(left.low * left.high), left.low);
    int exponent = 0;
    double mantissa = (double)frexpl(guess, &exponent);
    return ldexpl(mantissa, exponent);
}

static bool is_good(const bj_trial *trial)
{
    return trial->pivot >= (trial->q == 0 ? good_unshifted_pivot : good_pivot);
}

static bj_status search(bj_pencil *pencil, bj_wide p, bj_team *team, bj_factor *factor,
                        bj_trial *best)
{
    range left = {-INFINITY, INFINITY};
    bj_wide q = 0, stride = typical_eigenvalue(pencil);
    for (int count = 0; count < MAX_TRIALS && left.low < q && q < left.high && fabsl(q) < 0x1p2200L;
         count++) {
        bj_trial trial = {0};
        BJ_TRY(bj_try_combination(pencil, p, q, 0, team, factor, &trial));
        *best = trial.pivot > best->pivot || is_good(&trial) ? trial : *best;
        if (is_good(&trial))
            break;
        BJ_TRY(rule_out(pencil, factor, trial, &left));
        q = next_guess(left, ldexpl(stride, count * count));
    }
    return BJ_OK;
}

bj_status bj_find_combination(bj_pencil *pencil, bj_team *team, bj_factor *factor, bj_trial *best)
{
    *best = (bj_trial){0};
    BJ_TRY(search(pencil, 1, team, factor, best));
    return is_good(best) ? BJ_OK : search(pencil, -1, team, factor, best);
}
